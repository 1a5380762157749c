import { gql, type TypedDocumentNode } from '@apollo/client';
import { useMutation, useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { SourcesDocument } from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';

// The public schema has no demo, so these three operations are typed by hand.
interface StandIn {
  id: string;
  source: string;
  isDown: boolean;
}

interface Demo {
  notice: string;
  standIns: StandIn[];
}

const IsDemo: TypedDocumentNode<{ __type: object | null }, Record<string, never>> = gql`
  query IsDemo {
    __type(name: "Demo") {
      name
    }
  }
`;

const DemoState: TypedDocumentNode<{ demo: Demo }, Record<string, never>> = gql`
  query DemoState {
    demo {
      notice
      standIns {
        id
        source
        isDown
      }
    }
  }
`;

const SetOutage: TypedDocumentNode<
  { demoSetOutage: { userErrors: { message: string }[] } | null },
  Omit<StandIn, 'id'>
> = gql`
  mutation SetOutage($source: String!, $isDown: Boolean!) {
    demoSetOutage(input: { source: $source, isDown: $isDown }) {
      userErrors {
        message
      }
      standIn {
        id
        isDown
      }
    }
  }
`;

function useDemo(): Demo | undefined {
  const { data } = useQuery(IsDemo, { fetchPolicy: 'cache-first' });
  return useQuery(DemoState, { skip: !data?.__type }).data?.demo;
}

export function DemoBanner(): ReactNode {
  const demo = useDemo();
  return (
    demo && (
      <p className="demo-banner">
        <strong>Demo</strong> {demo.notice}
      </p>
    )
  );
}

/** Renders a switch that takes a stand-in down. Outside the demo it renders nothing. */
export function OutageSwitch({ source, vendor }: { source: string; vendor: string }): ReactNode {
  const standIn = useDemo()?.standIns.find((each) => each.source === source);
  const [setOutage] = useMutation(SetOutage, { refetchQueries: [SourcesDocument] });
  const { run, isBusy, problem } = useAction(async (isDown: boolean) => {
    accepted((await setOutage({ variables: { source, isDown } })).data?.demoSetOutage);
  });
  if (!standIn) return null;
  return (
    <>
      <label className="switch">
        <input
          type="checkbox"
          role="switch"
          aria-label={`Simulate outage of ${vendor}`}
          aria-busy={isBusy}
          checked={isBusy ? !standIn.isDown : standIn.isDown}
          onChange={() => run(!standIn.isDown)}
        />
        Simulate outage
      </label>
      {problem && <Notice tone="bad">{problem}</Notice>}
    </>
  );
}
