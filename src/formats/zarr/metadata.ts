import * as z from 'zod/mini';
import { InputError } from '../../volume/input-error.ts';
import type { LabelTable } from '../../volume/volume.ts';
import { bytesOf } from '../bytes/source.ts';
import { decodeText } from '../bytes/text.ts';
import { labelColor } from '../label-color.ts';
import { nameOf } from '../paths.ts';
import type { InputFile } from '../reader.ts';

const numbers = z.array(z.number());
const transforms = z.optional(
  z.array(z.object({ scale: z.optional(numbers), translation: z.optional(numbers) })),
);
const axis = z.object({ name: z.string(), type: z.nullish(z.string()), unit: z.nullish(z.string()) });
const multiscale = z.object({
  axes: z.optional(z.array(z.union([z.string(), axis]))),
  datasets: z
    .array(z.object({ path: z.string(), coordinateTransformations: transforms }))
    .check(z.minLength(1)),
  coordinateTransformations: z.nullish(transforms),
});
const labelValue = { 'label-value': z.number() };
const ome = z.object({
  multiscales: z.optional(z.array(multiscale)),
  'bioformats2raw.layout': z.optional(z.number()),
  'image-label': z.optional(
    z.object({
      colors: z.nullish(z.array(z.object({ ...labelValue, rgba: z.nullish(numbers) }))),
      properties: z.nullish(z.array(z.object({ ...labelValue, name: z.optional(z.unknown()) }))),
    }),
  ),
});
const document = z.looseObject({
  node_type: z.optional(z.string()),
  attributes: z.optional(z.looseObject({})),
});

export type Multiscale = z.infer<typeof multiscale>;
export type Dataset = Multiscale['datasets'][number];
export type AxisMetadata = z.infer<typeof axis>;

/** What one .zattrs, .zarray or zarr.json says. */
export interface ZarrNode {
  readonly file: InputFile;
  readonly version: 2 | 3;
  readonly isArray: boolean;
  /** True when the images are in the numbered groups below. */
  readonly isContainer: boolean;
  readonly multiscale?: Multiscale;
  readonly labels?: LabelTable;
}

export async function readNode(file: InputFile): Promise<ZarrNode> {
  const version = nameOf(file.path) === 'zarr.json' ? 3 : 2;
  const json = checked(document, parseJson(decodeText(await bytesOf(file.blob))));
  const attributes = version === 3 ? (json.attributes ?? {}) : json;
  const metadata = checked(ome, attributes.ome ?? attributes);
  return {
    file,
    version,
    isArray: nameOf(file.path) === '.zarray' || json.node_type === 'array',
    isContainer: metadata['bioformats2raw.layout'] !== undefined,
    multiscale: metadata.multiscales?.at(0),
    labels: metadata['image-label'] && labelsOf(metadata['image-label']),
  };
}

function labelsOf({ colors, properties }: NonNullable<z.infer<typeof ome>['image-label']>): LabelTable {
  const rgba = new Map(colors?.map((entry) => [entry['label-value'], entry.rgba]));
  const names = new Map(properties?.map((entry) => [entry['label-value'], entry.name]));
  return new Map(
    [...rgba.keys(), ...names.keys()].map((value) => {
      const name = names.get(value);
      return [
        value,
        {
          name: typeof name === 'string' ? name : `Label ${value}`,
          ...labelColor(rgba.get(value) ?? [], 255),
        },
      ];
    }),
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError('The Zarr metadata is damaged or cut short: it is not JSON.');
  }
}

function checked<Schema extends z.ZodMiniType>(schema: Schema, value: unknown): z.infer<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new InputError(`The OME-Zarr metadata is not valid at "${result.error.issues[0].path.join('.')}".`);
}
