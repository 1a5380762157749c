import DataLoader from 'dataloader';
import { Arg, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import type { MeshFormat } from '../../../mesh/files.js';
import { hasBytes } from '../../../platform/files/files.js';
import {
  checkedOptions,
  type Context,
  MeshFormatEnum,
  MeshOptionsInput,
} from '../../../platform/graph/index.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { IndexReader } from '../../../platform/index/index-reader.js';
import { type FileItem, versionOf } from '../../../platform/index/items.js';
import { recipeOf } from '../../../platform/mesh-pool/conversions.js';
import { meshFormatOf } from '../../../platform/mesh-pool/model-input.js';
import { File } from '../entities.js';

/** Finds the conversions of a file, as it and its companions are now, among the files that a caller may see. */
export class Derivatives {
  private readonly byOrigin = new DataLoader((ids: readonly string[]) => this.load(ids));

  constructor(
    private readonly reader: IndexReader,
    private readonly catalog: CatalogView,
  ) {}

  /** Returns the conversions with this recipe, newest first. */
  async of(file: FileItem, recipe: string): Promise<FileItem[]> {
    return (await this.byOrigin.load(file.id)).filter(
      ({ held, origin }) =>
        held?.recipe === recipe && !held.hasOldCompanions && origin?.version === versionOf(file),
    );
  }

  private async load(ids: readonly string[]): Promise<FileItem[][]> {
    const seen = await this.catalog.getAll('File', await this.reader.idsDerivedFrom(ids));
    return ids.map((id) => seen.filter(({ origin }) => origin?.id === id));
  }
}

@Resolver(() => File)
export class DerivativeResolver {
  @FieldResolver(() => File, {
    nullable: true,
    description:
      'The result of exactly this conversion, if `convertMesh` has made it; the file itself if none is needed. It starts no work.',
  })
  async derivative(
    @Root() file: FileItem,
    @Arg('format', () => MeshFormatEnum, { description: 'The format wanted.' }) format: MeshFormat,
    @Arg('options', () => MeshOptionsInput, {
      nullable: true,
      description: 'As they were given to `convertMesh`.',
    })
    given: MeshOptionsInput | null,
    @Ctx() context: Context,
  ): Promise<FileItem | null> {
    const isItself = meshFormatOf(file) === format && hasBytes(file);
    if (isItself && !given) return file;
    const options = checkedOptions({ format, options: given });
    if (isItself && Object.keys(options).length === 0) return file;

    const { platform, catalog, caller } = context;
    const derivatives = context.once(Derivatives, () => new Derivatives(platform.reader, catalog));
    const made = await derivatives.of(file, recipeOf(format, options));
    // Companions that another caller chose could make the model look like anything.
    const isFaithful = ({ held }: FileItem): boolean =>
      !held?.hasGivenCompanions || held.owner === file.held?.owner;
    return made.find(({ held }) => held?.owner === caller.id) ?? made.find(isFaithful) ?? null;
  }
}
