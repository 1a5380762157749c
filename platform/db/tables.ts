/**
 * The tables as Kysely sees them. Times are milliseconds since 1970, and JSON is stored as text.
 *
 * Each table has one owner, a module or a folder under platform/, which holds all of its SQL. Other
 * code calls the owner, or uses a condition that the owner exports. Only migrations, backups, the
 * copy into a cluster and the two dialects work across tables. A test checks the owners named here.
 *
 * The search index, `item_words`, has a different form in each database, so `index/` reaches it
 * through the `Dialect`.
 */
export interface Tables {
  /**
   * Named numbers, such as that of the latest change.
   * Owner: `db/counters.ts`.
   */
  counters: { name: string; value: number };

  /**
   * One row for each start of the gateway, by which a restored database is recognised.
   * Owner: `index/epochs.ts`.
   */
  epochs: { id: string; position: number; first_seq: number };

  /**
   * The locks that are held now, each under a lease.
   * Owner: `db/locks.ts`.
   */
  locks: { name: string; holder: string; expires_at: number };

  /**
   * Each project, asset, file, scene and issue as JSON, with its sort values and latest change.
   * Owner: `index/`.
   */
  items: Sortable & {
    type: number;
    external_id: string | null;
    /** The asset that a file is a version of. */
    asset_id: string | null;
    /** The file that a file was made from. */
    origin_id: string | null;
    blob: string | null;
    /** The caller that made a file that the gateway holds. */
    owner: string | null;
    containers: string;
    digest: string;
    data: string;
    created_seq: number;
    changed_at: number;
  };

  /**
   * A copy of an item's sort values for each container that it is in.
   * Owner: `index/`.
   */
  members: Sortable & { container: string };

  /**
   * Each extension, metadata value and parent of a listed item, by number. An asset's have texts.
   * Owner: `index/`.
   */
  item_terms: {
    key: number;
    field: string;
    term: number;
    name: string | null;
    value: string | null;
  };

  /**
   * Each folder that a listed asset or its file is directly in, with any row of words for it.
   * Owner: `index/`.
   */
  item_folders: {
    key: number;
    container: string;
    path: string;
    list: number;
    words_key: number | null;
  };

  /**
   * Each folder of a project, with the count and bytes of the live assets in it and below it.
   * Owner: `index/`.
   */
  folders: {
    container: string;
    path: string;
    parent: string;
    name_key: string;
    /** The names that lead to it, as JSON. */
    names: string;
    assets: number;
    bytes: number;
  };

  /**
   * Each listed file that is outdated, with each project in which one of its inputs has changed.
   * Owner: `index/`.
   */
  outdated_files: { key: number; project_id: string; asset_id: string | null };

  /**
   * Each assignee, label and element of an issue, and its due date, for filters and counts.
   * Owner: `index/`.
   */
  issue_terms: { key: number; field: string; value: string };

  /**
   * Each comment of an issue as JSON, numbered from 0 in the order that they were made.
   * Owner: `index/issue-rows.ts`.
   */
  issue_comments: { key: number; position: number; data: string };

  /**
   * One row for each item removed from a container, so that the change feed can report it.
   * Owner: `index/`.
   */
  tombstones: { container: string; id: string; seq: number; name: string; at: number };

  /**
   * Counts and bytes for each list, set of containers, source, kind and lifecycle.
   * Owner: `index/`.
   */
  rollups: {
    id: number;
    containers: string;
    list: number;
    source: string;
    kind: string;
    lifecycle: string;
    items: number;
    unknown_sizes: number;
    bytes: number;
  };

  /**
   * The rollup that each listed item counts in, in rows short enough to scan a million.
   * Owner: `index/`.
   */
  rollup_items: { key: number; rollup: number; updated_at: number | null; size: number | null };

  /**
   * The members of each set of containers that a rollup is kept for.
   * Owner: `index/`.
   */
  container_sets: { containers: string; container: string };

  /**
   * Items written through the gateway during a sync, which that sync must not overwrite.
   * Owner: `index/`.
   */
  local_writes: { id: string; source: string; seq: number };

  /**
   * Items that a sync missed, and has not deleted yet because too many went at once.
   * Owner: `index/sync-pass.ts`.
   */
  pending_deletions: { key: number; source: string; since: number };

  /**
   * The records of files that no sync could rebuild, kept while their asset is not listed.
   * Owner: `index/absent-files.ts`.
   */
  absent_files: { asset_id: string; id: string; data: string };

  /**
   * The assets, and the names within a project, on whose change a derived file is reviewed.
   * Owner: `index/derived-files.ts`.
   */
  file_watches: { subject: string; file_id: string };

  /**
   * The containers of results that need several projects at once, each with its requirement.
   * Owner: `index/`.
   */
  joint_spaces: { owner: string; container: string; requires: string };

  /**
   * Items whose search words and containers a migration has left to be worked out again.
   * Owner: `index/reindex.ts`.
   */
  reindex_queue: { id: string };

  /**
   * How each source's last sync went.
   * Owner: `index/source-status.ts`.
   */
  sources: {
    name: string;
    health: string;
    problem: string | null;
    synced_at: number | null;
  };

  /**
   * Encrypted values, such as a source's tokens and the webhooks' signing secrets.
   * Owner: `vendor/source-secrets.ts`.
   */
  source_secrets: { source: string; name: string; sealed: string };

  /**
   * Each idempotency key of a mutation that has no job. `result_id` is null until it has succeeded.
   * Owner: `vendor/keyed-writes.ts`.
   */
  keyed_writes: {
    owner: string;
    idempotency_key: string;
    /** A digest of the mutation that came with that key. */
    request: string;
    /** The random text by which its record is found at the vendor. */
    reference: string;
    result_id: string | null;
    created_at: number;
  };

  /**
   * Each site, with the forms of its name that are sorted and searched.
   * Owner: `access/sites.ts`.
   */
  sites: { id: string; name: string; name_key: string; words: string };

  /**
   * The projects that are linked to each site.
   * Owner: `access/sites.ts`.
   */
  site_projects: { site_id: string; project_id: string; source: string };

  /**
   * Each key, with the hash of its secret and what it may do.
   * Owner: `access/api-keys.ts`.
   */
  api_keys: {
    id: string;
    name: string;
    secret_hash: string;
    scopes: string;
    site_ids: string | null;
    operation_hashes: string | null;
    created_at: number;
    expires_at: number | null;
    revoked_at: number | null;
    /** This is also the number of its present secret, since the first is number 0. */
    rotations: number;
    rotated_at: number | null;
    grace_ends_at: number | null;
  };

  /**
   * The latest secrets that each key had before it was rotated.
   * Owner: `access/replaced-secrets.ts`.
   */
  replaced_secrets: {
    key_id: string;
    number: number;
    secret_hash: string;
    grace_ends_at: number;
  };

  /**
   * One entry for each mutation that was sent.
   * Owner: `audit/`.
   */
  audit_entries: {
    id: string;
    at: number;
    caller_id: string;
    caller_name: string;
    operation: string;
    request_id: string | null;
    outcome: string;
    code: string | null;
    subject: string;
    result_ids: string;
    /** The job that decides the outcome, for a mutation that started, rejoined or retried one. */
    job_id: string | null;
  };

  /**
   * Each day on which usage was recorded, with the sources that were configured then.
   * Owner: `history/usage-history.ts`.
   */
  usage_snapshots: { day: number; sources: string };

  /**
   * How each snapshot's totals differ from those of the one before.
   * Owner: `history/usage-history.ts`.
   */
  usage_changes: {
    day: number;
    place: string;
    source: string;
    kind: string;
    items: number;
    unknown_sizes: number;
    bytes: number;
  };

  /**
   * The containers of each place that a snapshot names, each with a site that it was in, or ''.
   * Owner: `history/usage-places.ts`.
   */
  usage_places: { place: string; container: string; site: string };

  /**
   * What each caller did on each day, with the starts of that day's week and month to group by.
   * Owner: `history/activity-store.ts`.
   */
  caller_activity: {
    day: number;
    week: number;
    month: number;
    caller_id: string;
    caller_name: string | null;
    requests: number;
    cost: number;
    jobs: number;
    failed_jobs: number;
    downloaded_bytes: number;
  };

  /**
   * The latest batch of activity that each process has saved, so that none is added twice.
   * Owner: `history/activity-store.ts`.
   */
  activity_writers: { id: string; batch: number; at: number };

  /**
   * When each key was last used.
   * Owner: `history/activity-store.ts`.
   */
  key_uses: { key_id: string; at: number };

  /**
   * Each webhook, with its place in the change feed.
   * Owner: `webhooks/`.
   */
  webhooks: {
    id: string;
    url: string;
    events: string;
    /** The last change that has been put in a delivery. */
    seq: number;
    created_at: number;
    /** The id of its key, or null if an admin made it. */
    owner: string | null;
    site_ids: string | null;
    /** A digest of what it could see when its changes were last collected. */
    visibility: string | null;
    /** The reason for a call to resynchronise that has yet to be put in a delivery. */
    resync: string | null;
    /** The latest change at the last such call: no deletion up to there can be missed. */
    resync_seq: number;
    /** When it was made, or last turned on. It hears of no job that ended earlier. */
    enabled_at: number;
    disabled_reason: string | null;
    disabled_at: number | null;
    paused_until: number;
    /** When its key will have its whole allowance of redeliveries again. */
    redeliveries_until: number;
  };

  /**
   * Each message to a webhook, with its latest attempts.
   * Owner: `webhooks/`.
   */
  webhook_deliveries: {
    id: string;
    webhook_id: string;
    event: string;
    status: string;
    /** How many attempts have failed since it was made, or last redelivered. */
    failures: number;
    due_at: number | null;
    created_at: number;
    attempts: string;
    payload: string;
  };

  /**
   * Each blob in the blob store. `condemned_at` is set while it is being deleted.
   * Owner: `files/blobs.ts`.
   */
  blobs: { id: string; created_at: number; condemned_at: number | null };

  /**
   * The blobs that are kept for as long as a job runs.
   * Owner: `files/blobs.ts`.
   */
  blob_loans: { blob: string; job_id: string };

  /**
   * Earlier conversions, for reuse by a request with the same input.
   * Owner: `files/conversion-cache.ts`.
   */
  conversions: { key: string; blob: string; companions: string; result: string };

  /**
   * The blob of each model's picture, or the problem that kept it from being drawn.
   * Owner: `files/thumbnail-cache.ts`.
   */
  thumbnails: {
    file_id: string;
    audience: string;
    version: string;
    blob: string | null;
    problem: string | null;
    retry_at: number | null;
    /** The companions that it was drawn with. */
    lineage: string;
  };

  /**
   * The blob of each picture at each size, or the problem that kept it from being made.
   * Owner: `pictures/picture-store.ts`.
   */
  pictures: {
    item_id: string;
    audience: string;
    /** The box that it fits in, and whether it is for a client that takes WebP. */
    shape: string;
    /** The version and the checksum are those of the original that it was made from. */
    version: string;
    checksum: string;
    blob: string | null;
    name: string;
    size: number;
    problem: string | null;
    retry_at: number | null;
    /** When the original was last read. */
    checked_at: number;
    used_at: number;
  };

  /**
   * The blob of each model for viewing, or the problem that kept it from being made.
   * Owner: `views/view-store.ts`.
   */
  views: {
    file_id: string;
    /** A digest of the file's projects in which its companions were looked for. */
    audience: string;
    version: string;
    /** Each companion that the model asked for, and the file that it got. */
    companions: string;
    blob: string | null;
    size: number;
    /** Its offset and warnings. */
    details: string | null;
    problem: string | null;
    retry_at: number | null;
    used_at: number;
  };

  /**
   * Each IFC file that has been read, with its storeys and classes, or the problem with it.
   * Owner: `buildings/building-store.ts`.
   */
  buildings: {
    id: number;
    file_id: string;
    version: string;
    state: 'loading' | 'finished' | 'discarded';
    size: number;
    used_at: number;
    problem: string | null;
    retry_at: number | null;
    summary: string | null;
  };

  /**
   * Each element of a building. `position` is its feature id.
   * Owner: `buildings/building-store.ts`.
   */
  building_elements: {
    building: number;
    position: number;
    global_key: string;
    element: string;
    fingerprint: string;
    quantities: string;
    properties: string;
  };

  /**
   * The same values by column, in parts, for filters, takeoffs and comparisons.
   * Owner: `buildings/building-store.ts`.
   */
  building_columns: { building: number; position: number; name: string; runs: string };

  /**
   * How each asset that `copyFile` wrote was made, and what the gateway last put in it.
   * Owner: `copies/`.
   */
  copy_records: {
    asset_id: string;
    project_id: string;
    file_id: string;
    /** The origin's asset, or the origin itself if the gateway holds it. */
    origin_id: string;
    recipe: string;
    content_mark: string;
    unconfirmed_md5s: string;
    companion_ids: string;
  };

  /**
   * Each copy that is kept updated, with its maker and how its latest refresh went.
   * Owner: `copies/follows.ts`.
   */
  copy_follows: {
    asset_id: string;
    owner: string;
    ticket: string;
    /** This changes with each write, so that of two nodes only one acts on what both have read. */
    revision: string;
    is_ended: number;
    run: string | null;
    tried: string | null;
    failures: number;
    retry_at: number | null;
    problem: string | null;
  };

  /**
   * The pieces of unfinished uploads.
   * Owner: `files/upload-parts.ts`.
   */
  upload_parts: { file_id: string; position: number; size: number; blob: string };

  /**
   * Each job, with its input, steps, result and lease.
   * Owner: `jobs/`.
   */
  jobs: {
    id: string;
    operation: string;
    status: string;
    owner: string;
    owner_name: string | null;
    caller: string;
    parent_id: string | null;
    idempotency_key: string | null;
    /** A digest of the mutation that came with that key. */
    request: string | null;
    input: string;
    steps: string;
    result: string;
    warnings: string;
    error: string | null;
    progress: number | null;
    attempts: number;
    runner: string | null;
    lease_until: number | null;
    queued_at: number;
    /** When its latest attempt began. */
    started_at: number | null;
    finished_at: number | null;
    /** This is 1 once webhooks have been told of its end. */
    announced: number;
    /** For a batch, how many children it has or will have; otherwise 0. */
    parts: number;
  };
}

/** What `members` copies from `items`, so that a list never has to join them to filter or sort. */
export interface Sortable {
  key: number;
  id: string;
  /** The number of the item's type, or 0 for an item that no list shows. */
  list: number;
  source: string;
  /** The kind of an asset or a file, or the status of an issue. */
  kind: string;
  lifecycle: string;
  name_key: string;
  created_at: number | null;
  updated_at: number | null;
  size: number | null;
  /** The number of the item's latest change; null while no list shows it. */
  seq: number | null;
}
