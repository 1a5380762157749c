export interface FieldOption {
  id: string;
  fieldId: string;
  value: string;
  parentId: string | null;
}

/** Stores the options of every field. Folders are the options of one of them. */
export class OptionTree {
  private readonly byId = new Map<string, FieldOption>();
  /** Holds siblings in order, under their parent's id or, at the top level, their field's. */
  private readonly levels = new Map<string, FieldOption[]>();

  get(id: string): FieldOption | undefined {
    return this.byId.get(id);
  }

  all(): FieldOption[] {
    return [...this.byId.values()];
  }

  children(fieldId: string, parentId: string | null): readonly FieldOption[] {
    return this.levels.get(parentId ?? fieldId) ?? [];
  }

  child(fieldId: string, parentId: string | null, value: string): FieldOption | undefined {
    return this.children(fieldId, parentId).find((option) => option.value === value);
  }

  position(option: FieldOption): number {
    return this.children(option.fieldId, option.parentId).indexOf(option);
  }

  /** Returns the option and everything below it. */
  subtree(option: FieldOption): FieldOption[] {
    const below = this.children(option.fieldId, option.id);
    return [option, ...below.flatMap((child) => this.subtree(child))];
  }

  /**
   * Returns the option and everything above it, nearest first, or nothing if the option is gone.
   */
  ancestry(id: string | null): FieldOption[] {
    const option = id === null ? undefined : this.byId.get(id);
    return option ? [option, ...this.ancestry(option.parentId)] : [];
  }

  add(option: FieldOption, position = Infinity): FieldOption {
    this.byId.set(option.id, option);
    this.attach(option, position);
    return option;
  }

  move(option: FieldOption, parentId: string | null): void {
    if (this.ancestry(parentId).includes(option)) {
      throw new Error(`"${option.value}" cannot be moved into itself.`);
    }
    this.detach(option);
    option.parentId = parentId;
    this.attach(option, Infinity);
  }

  remove(option: FieldOption): void {
    this.detach(option);
    for (const { id } of this.subtree(option)) {
      this.byId.delete(id);
      this.levels.delete(id);
    }
  }

  private attach(option: FieldOption, position: number): void {
    const key = option.parentId ?? option.fieldId;
    const siblings = this.levels.get(key) ?? [];
    siblings.splice(position, 0, option);
    this.levels.set(key, siblings);
  }

  private detach(option: FieldOption): void {
    this.levels.get(option.parentId ?? option.fieldId)?.splice(this.position(option), 1);
  }
}
