import type { DownloadEvent } from '../account/records.js';
import type { Api } from '../api.js';
import { read } from '../errors.js';
import { compileCriterion, namedColumns, single, type Dialect } from '../search/criterion.js';
import {
  aggregate,
  aggregations,
  pageOf,
  refusePastWindow,
  searchRequest,
  select,
} from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, time } from '../wire.js';

const eventSearch = searchRequest.extend({ aggregations });
const dateTime = single<DownloadEvent>((event) => event.dateTime, 'time');

const dialect: Dialect<DownloadEvent> = {
  comparisons: ['FIELD_EQUALS', 'FIELD_MATCHES'],
  column: namedColumns<DownloadEvent>(
    {
      USER_ID: single((event) => event.userData.userId),
      USER_TYPE: single((event) => event.userData.type),
      DOWNLOAD_TYPE: single((event) => event.downloadType),
      ASSET_ID: single((event) => event.assetId),
      DATE_TIME: dateTime,
    },
    { DATE_TIME: dateTime },
  ),
};

export function downloadEventRoutes(api: Api, state: DashState): void {
  api.admin('POST', '/asset-download-event-searches', ({ body }) => {
    const request = read(eventSearch, body);
    refusePastWindow(request);
    const { accountId, downloadEvents: events } = state;
    const matches = select(
      events,
      compileCriterion(request.criterion, dialect),
      request.sorts,
      dialect,
    );
    const counts = aggregate(events, matches, request.aggregations, dialect);
    return {
      ...pageOf(events, matches, request, (event) =>
        envelope({ ...event, accountId, dateTime: time(event.dateTime) }),
      ),
      // With none asked for, Dash sends an empty list in place of the map.
      aggregations: Object.keys(counts).length > 0 ? counts : [],
    };
  });
}
