import layouts from '../../shaders/layouts.wgsl?layouts';
import { type StructValue, packStructs } from '../gpu/type-layout.ts';

type StructName = 'Optics' | 'Surface' | 'Band' | 'Label' | 'View' | 'BlockGrid' | 'Presentation';

/** The bytes of one or more structs of shaders/layouts.wgsl. */
export function pack(struct: StructName, ...values: readonly StructValue[]): ArrayBuffer {
  return packStructs(layouts[struct], values);
}
