import { useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { MeshFormatsDocument } from '../generated/operations.js';
import { PageHeading } from '../ui/heading.js';
import { Loaded } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { ConvertForm } from './convert-form.js';
import { type Conversion, ConversionCard } from './conversion-card.js';

export function Convert(): ReactNode {
  const result = useQuery(MeshFormatsDocument);
  const [conversions, setConversions] = useState<Conversion[]>([]);
  // The same conversion of the same file may be answered with the same job.
  const add = (added: Conversion): void =>
    setConversions((all) => [added, ...all.filter(({ job }) => job.id !== added.job.id)]);

  return (
    <>
      <PageHeading
        title="Convert"
        lead="From one 3D format to another. Whatever is dropped or guessed is reported."
      />
      <div className="convert">
        <div className="card">
          <Loaded result={result}>
            {({ meshFormats }) => <ConvertForm formats={meshFormats} onStart={add} />}
          </Loaded>
        </div>
        <div className="stack">
          {conversions.length === 0 && (
            <Empty title="Nothing converted yet" icon="cube">
              Each result appears here, with a preview, its measurements and its warnings.
            </Empty>
          )}
          {conversions.map((conversion, index) => (
            <ConversionCard
              key={conversion.job.id}
              conversion={conversion}
              isLatest={index === 0}
            />
          ))}
        </div>
      </div>
    </>
  );
}
