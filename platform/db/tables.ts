/** The tables as Kysely sees them. Times are milliseconds since 1970; JSON is stored as text. */
export interface Tables {
  counters: { name: string; value: number };
  epochs: { id: string; position: number; first_seq: number };
  locks: { name: string; holder: string; expires_at: number };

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
  members: Sortable & { container: string };
  tombstones: { container: string; id: string; seq: number; name: string; at: number };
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
  /** The rollup that each listed item counts in. Its rows are so short that a million are soon read. */
  rollup_items: { key: number; rollup: number; updated_at: number | null; size: number | null };
  container_sets: { containers: string; container: string };
  local_writes: { id: string; source: string; seq: number };
  /** Items that a sync missed, and has not deleted yet because too many went at once. */
  pending_deletions: { key: number; source: string; since: number };
  /** The records of files that no sync could rebuild, while their asset is not listed. */
  absent_files: { asset_id: string; id: string; data: string };
  /** The assets, and the names within a project, on whose change a derived file is reviewed. */
  file_watches: { subject: string; file_id: string };
  /** The containers of results that need several projects at once, each with its requirement. */
  joint_spaces: { owner: string; container: string; requires: string };
  reindex_queue: { id: string };
  sources: {
    name: string;
    health: string;
    problem: string | null;
    synced_at: number | null;
  };
  source_secrets: { source: string; name: string; sealed: string };

  sites: { id: string; name: string; name_key: string; words: string };
  site_projects: { site_id: string; project_id: string; source: string };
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
  };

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

  /** `seq` is the last change that has been put in a delivery. */
  webhooks: { id: string; url: string; events: string; seq: number; created_at: number };
  webhook_deliveries: {
    id: string;
    webhook_id: string;
    event: string;
    status: string;
    /** Since it was made, or last redelivered. */
    failures: number;
    due_at: number | null;
    created_at: number;
    attempts: string;
    payload: string;
  };

  blobs: { id: string; created_at: number; condemned_at: number | null };
  blob_loans: { blob: string; job_id: string };
  conversions: { key: string; blob: string; companions: string; result: string };
  /** Each has a blob, or else the problem that kept it from being drawn. */
  thumbnails: {
    file_id: string;
    audience: string;
    version: string;
    blob: string | null;
    problem: string | null;
    retry_at: number | null;
    /** Which companions it was drawn with. */
    lineage: string;
  };
  upload_parts: { file_id: string; position: number; size: number; blob: string };
  jobs: {
    id: string;
    operation: string;
    status: string;
    owner: string;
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
    finished_at: number | null;
    /** 1 once webhooks have been told of its end. */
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
  kind: string;
  lifecycle: string;
  name_key: string;
  created_at: number | null;
  updated_at: number | null;
  size: number | null;
  /** The number of the item's latest change; null while no list shows it. */
  seq: number | null;
}
