import { useFragment, useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect, useRef } from 'react';
import { JobStateFragmentDoc, MeshFormatsDocument } from '../generated/operations.js';
import { zipOfResults } from '../jobs/batch.js';
import { Download } from '../jobs/download.js';
import { isActive } from '../jobs/use-job.js';
import { ActionButton } from '../ui/action-button.js';
import { PageHeading } from '../ui/heading.js';
import { Loaded } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { ConversionCard } from './conversion-card.js';
import { ConvertForm } from './convert-form.js';
import { useDraft } from './draft.js';

export function Convert(): ReactNode {
  const result = useQuery(MeshFormatsDocument);
  const [{ conversions }] = useDraft();
  const latest = conversions.at(0);

  // On a narrow screen a new result appears below the form, where nobody would see that anything
  // happened.
  const results = useRef<HTMLDivElement>(null);
  const shown = useRef(latest);
  useEffect(() => {
    if (shown.current === latest) return;
    shown.current = latest;
    results.current?.querySelector('section')?.scrollIntoView({ block: 'nearest' });
  }, [latest]);

  return (
    <>
      <PageHeading
        title="Convert"
        lead="From one 3D format to another. Whatever is dropped or guessed is reported."
      />
      <div className="convert">
        <div className="card">
          <Loaded result={result}>
            {({ meshFormats }) => <ConvertForm formats={meshFormats} />}
          </Loaded>
        </div>
        <div ref={results} className="stack">
          {!latest && (
            <Empty title="Nothing converted yet" icon="cube">
              Each result appears here, with a preview, its measurements and its warnings. Earlier
              ones are in Jobs.
            </Empty>
          )}
          {latest && <ResultsHeading />}
          {conversions.map((conversion) => (
            <ConversionCard
              key={conversion.jobId}
              conversion={conversion}
              isLatest={conversion === latest}
            />
          ))}
        </div>
      </div>
    </>
  );
}

function ResultsHeading(): ReactNode {
  const [{ conversions }, store] = useDraft();
  const cached = useFragment({
    fragment: JobStateFragmentDoc,
    from: conversions.map(({ jobId }) => ({ __typename: 'Job', id: jobId })),
  });
  const jobs = cached.complete ? cached.data : [];
  // The zip waits for all the jobs to end, so that no result is missing from it.
  const isReady =
    jobs.length > 1 && !jobs.some(isActive) && jobs.some(({ status }) => status === 'SUCCEEDED');
  return (
    <div className="row">
      <h2 className="grow">Results</h2>
      {isReady && (
        <Download of={() => zipOfResults(store.client, jobs)}>Download all results</Download>
      )}
      <ActionButton className="quiet" onPress={() => store.change({ conversions: [] })}>
        Clear
      </ActionButton>
    </div>
  );
}
