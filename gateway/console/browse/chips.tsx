import type { ReactNode } from 'react';
import { hrefOf, listOf, type Params } from '../shell/route.js';
import { Icon } from '../ui/icon.js';
import { METADATA, statuses } from './filters.js';

/** Names the filters whose controls may be out of sight, as links that remove them. */
export function Chips({ params }: { params: Params }): ReactNode {
  const { folder, extension, status } = params;
  const texts = Object.entries({
    folder: listOf(folder).join(' / '),
    extension: extension && `.${extension}`,
    status: Object.entries(statuses).find(([key]) => key === status)?.[1],
  });
  const metadata = Object.entries(params)
    .filter(([key]) => key.startsWith(METADATA))
    .map(([key, value]) => [key, `${key.slice(METADATA.length)}: ${value}`]);
  const chips = [...texts, ...metadata].filter((chip): chip is [string, string] =>
    Boolean(chip[1]),
  );
  if (chips.length === 0) return null;
  return (
    <nav className="row chips" aria-label="Filters in use">
      {chips.map(([key, text]) => (
        <a
          key={key}
          href={hrefOf('browse', { ...params, [key]: '' })}
          aria-label={`Remove ${text}`}
        >
          <span className="clipped">{text}</span> <Icon name="close" />
        </a>
      ))}
    </nav>
  );
}
