import type { ReactNode } from 'react';
import type { Vendor } from '../generated/operations.js';
import { formatBytes, holderName, vendorNames, VendorTag } from '../ui/labels.js';

export interface Share {
  vendor: Vendor | null;
  size: number;
}

/** Holds one vendor's share of one bar. Parts with the same `href` make a bar. */
interface Part extends Share {
  label: string;
  href?: string;
}

const MAX_BARS = 8;
/** The gap between segments is in hundredths of the ring. */
const RING_GAP = 0.7;

export const sumOf = (shares: Share[]): number => shares.reduce((sum, { size }) => sum + size, 0);
export const describe = ({ vendor, size }: Share): string =>
  `${holderName(vendor)}: ${formatBytes(size)}`;

/**
 * Sorts shares into the order that every bar and the legend use. The gateway's own files come last.
 */
export function inVendorOrder<T extends Share>(shares: T[]): T[] {
  const place = ({ vendor }: Share): number =>
    vendor ? Object.keys(vendorNames).indexOf(vendor) : Infinity;
  return shares.toSorted((a, b) => place(a) - place(b));
}

export function StackedBars({ parts }: { parts: Part[] }): ReactNode {
  const groups = new Map<string | undefined, Part[]>();
  for (const part of parts) groups.set(part.href, [...(groups.get(part.href) ?? []), part]);
  const bars = [...groups.values()].sort((a, b) => sumOf(b) - sumOf(a));
  const longest = sumOf(bars[0] ?? []) || 1;

  return (
    <>
      <ol className="bars">
        {bars.slice(0, MAX_BARS).map((bar) => {
          const [{ label, href }] = bar;
          const shares = inVendorOrder(bar);
          return (
            <li key={href ?? label}>
              <a className="clipped" href={href} title={label}>
                {label}
              </a>
              <div className="bar" role="img" aria-label={shares.map(describe).join(', ')}>
                {shares.map((share) => (
                  <span
                    key={share.vendor}
                    data-vendor={share.vendor}
                    title={describe(share)}
                    style={{ width: `${(100 * share.size) / longest}%` }}
                  />
                ))}
              </div>
              <span className="figure">{formatBytes(sumOf(bar))}</span>
            </li>
          );
        })}
      </ol>
      {bars.length > MAX_BARS && (
        <p className="muted small">
          The largest {MAX_BARS} of {bars.length}.
        </p>
      )}
    </>
  );
}

interface DonutProps {
  shares: Share[];
  figure: string;
  caption: string;
}

export function Donut({ shares, figure, caption }: DonutProps): ReactNode {
  const total = sumOf(shares) || 1;
  const percentOf = (some: Share[]): number => (100 * sumOf(some)) / total;
  return (
    <div className="donut">
      <svg viewBox="0 0 120 120" role="img" aria-label={`${figure} in ${caption}`}>
        {shares.map((share, index) => (
          <circle
            key={share.vendor}
            data-vendor={share.vendor}
            cx="60"
            cy="60"
            r="52"
            pathLength="100"
            strokeDasharray={`${Math.max(percentOf([share]) - RING_GAP, 0)} 100`}
            strokeDashoffset={-percentOf(shares.slice(0, index))}
            transform="rotate(-90 60 60)"
          />
        ))}
        <text x="60" y="61" className="total">
          {figure}
        </text>
        <text x="60" y="76">
          {caption}
        </text>
      </svg>
      <ul>
        {shares.map(({ vendor, size }) => (
          <li key={vendor}>
            <VendorTag vendor={vendor} />
            <span className="figure">{formatBytes(size)}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
