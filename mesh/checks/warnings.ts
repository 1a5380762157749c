export type WarningCode =
  // These arise while reading.
  | 'MISSING_COMPANION'
  | 'MISSING_MATERIAL'
  | 'UNREADABLE_TEXTURE'
  /** The file holds something that we do not read, such as NURBS. */
  | 'UNSUPPORTED_CONTENT'
  | 'ELEMENT_SKIPPED'
  | 'REPAIRED'
  | 'GUESSED'
  // These arise while inspecting.
  | 'NOT_VALIDATED'
  | 'SKIN_WITHOUT_ROOT'
  | 'TOO_MANY_JOINTS'
  // These arise while applying options.
  | 'OPTION_IGNORED'
  | 'SIMPLIFY_LIMITED'
  // These arise while writing.
  | 'ANIMATION_DROPPED'
  | 'CAMERAS_DROPPED'
  | 'FACES_DROPPED'
  | 'HIERARCHY_FLATTENED'
  | 'LIGHTS_DROPPED'
  | 'LINES_DROPPED'
  | 'MATERIALS_DROPPED'
  | 'MATERIAL_APPROXIMATED'
  | 'METADATA_DROPPED'
  | 'MORPHS_DROPPED'
  | 'NODE_FLAGS_DROPPED'
  | 'NORMALS_DROPPED'
  | 'ORIGIN_MOVED'
  | 'POINTS_DROPPED'
  | 'PRECISION_LOST'
  | 'SKINS_DROPPED'
  | 'TANGENTS_DROPPED'
  | 'TEXTURES_DROPPED'
  | 'UNIT_DROPPED'
  | 'UVS_DROPPED'
  | 'VERTEX_COLORS_DROPPED'
  | 'VERTEX_DATA_DROPPED';

export interface Warning {
  code: WarningCode;
  message: string;
}

const MAX_PER_CODE = 25;

/**
 * Collects what a conversion dropped, guessed or repaired. Each message is kept once, and each code
 * is capped.
 */
export class Warnings {
  private readonly messages = new Map<WarningCode, Set<string>>();

  add(code: WarningCode, message: string): void {
    this.messages.set(code, (this.messages.get(code) ?? new Set<string>()).add(message));
  }

  list(): Warning[] {
    return [...this.messages].flatMap(([code, all]) => {
      const shown = [...all].slice(0, MAX_PER_CODE);
      if (all.size > shown.length) shown.push(`And ${all.size - shown.length} more of this kind.`);
      return shown.map((message) => ({ code, message }));
    });
  }
}
