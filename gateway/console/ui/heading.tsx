import type { ReactNode } from 'react';

interface Props {
  title: string;
  lead: string;
  /** Holds the page's main controls. */
  children?: ReactNode;
}

export function PageHeading({ title, lead, children }: Props): ReactNode {
  return (
    <div className="page-heading">
      <div>
        <h1>{title}</h1>
        <p className="muted">{lead}</p>
      </div>
      {children}
    </div>
  );
}

export function Card({
  title,
  href,
  aside,
  children,
}: {
  title: string;
  /** Makes the title a link. */
  href?: string;
  aside?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <div className="card-heading">
        <h2>{href ? <a href={href}>{title}</a> : title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}
