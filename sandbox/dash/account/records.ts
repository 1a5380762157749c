// Defines the records that a Dash account holds. Times are milliseconds since 1970.

export interface Field {
  id: string;
  name: string;
  dataType: 'STRING' | 'DATE' | 'DATE_TIME';
  multiValue: boolean;
  hasFixedOptions: boolean;
  hierarchical: boolean;
  editControl: string;
  indestructible: boolean;
  recommended: boolean;
  defaultSortField: string | null;
  browsable: boolean;
}

export interface Group {
  id: string;
  name: string;
  /** Tells whether members may add assets and edit what they can see. */
  contributes: boolean;
  /** Null means every folder. */
  folderIds: string[] | null;
}

export interface User {
  id: string;
  email: string;
  isAdmin: boolean;
  groupIds: string[];
  /** The name and `lastLogin` are null until an invitation is accepted. */
  name: string | null;
  lastLogin: number | null;
}

export type AssetPermission = 'VIEW' | 'VIEW_AND_DOWNLOAD';

export interface Collection {
  id: string;
  name: string;
  creatorId: string;
  dateCreated: number;
  collaborators: { id: string; userId: string }[];
  share: {
    id: string;
    currentSlug: string;
    slugs: string[];
    expiry: string | null;
    assetPermittedActions: AssetPermission;
  } | null;
}

export interface Portal {
  id: string;
  name: string;
  currentSlug: string;
  slugs: string[];
  whitelistedFolderFieldOptionIds: string[];
  welcomeMessage: { title?: string | null; body?: string | null };
  showRecentlyAddedAssets: boolean;
  passcode: string | null;
  assetPermittedActions: AssetPermission;
}

export interface SavedSearch {
  id: string;
  creatorId: string;
  name: string;
  emailUserOnNewUploads: boolean;
  criterion: object;
  sorts: object[];
}

export interface CropArea {
  id: string;
  presetId: string;
  assetId: string;
  cropParameters: { x: number; y: number; width: number; height: number };
  previewUri: string;
}

export interface DownloadEvent {
  id: string;
  assetId: string;
  assetFileId: string;
  dateTime: number;
  downloadType: 'PRESET' | 'CUSTOM';
  downloadDescription: string;
  downloadPresetId: string | null;
  userData: { type: string; userId?: string; userEmail?: string };
}

export interface Integration {
  clientId: string;
  clientSecret: string;
  allowedWebOriginUrls: string[];
  allowedCallbackUrls: string[];
  allowedLogoutUrls: string[];
}

export interface Email {
  to: string;
  text: string;
}

export interface EmbeddableLink {
  id: string;
  assetId: string;
  assetFileId: string;
  transformationDescription: object;
  determinedTransformation: { transformations: object[] };
  status: 'ACTIVE' | 'REVOKED';
  fileStatus: 'COPIED' | 'DELETED';
  url: string;
}
