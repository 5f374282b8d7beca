export interface StructLayout {
  readonly size: number;
  readonly members: Readonly<Record<string, { readonly offset: number; readonly type: TypeLayout }>>;
}

interface ArrayLayout {
  readonly stride: number;
  readonly element: TypeLayout;
}

/** A scalar's name also stands for vectors and 4 x 4 matrices of it, which have no gaps. */
export type TypeLayout = 'f32' | 'u32' | StructLayout | ArrayLayout;

export interface StructValue {
  readonly [member: string]: Value | undefined;
}

type Value = number | StructValue | readonly Value[];

/** HUGE in common.wgsl. */
const HUGE = 3e38;

/** WGSL may assume that there are no infinities. */
export function finiteFloat(value: number): number {
  return Math.min(Math.max(value, -HUGE), HUGE);
}

/** The bytes of an array of structs. It has room for one at least, since a binding cannot be empty. */
export function packStructs(layout: StructLayout, values: readonly StructValue[]): ArrayBuffer {
  const bytes = new DataView(new ArrayBuffer(layout.size * Math.max(values.length, 1)));
  write(bytes, 0, { stride: layout.size, element: layout }, values);
  return bytes.buffer;
}

function write(bytes: DataView, offset: number, layout: TypeLayout, value: Value): void {
  if (typeof layout === 'string') {
    const numbers = typeof value === 'number' ? [value] : (value as readonly number[]);
    numbers.forEach((number, index) => {
      if (layout === 'u32') bytes.setUint32(offset + 4 * index, number, true);
      else bytes.setFloat32(offset + 4 * index, finiteFloat(number), true);
    });
  } else if ('element' in layout) {
    (value as readonly Value[]).forEach((element, index) => {
      write(bytes, offset + index * layout.stride, layout.element, element);
    });
  } else {
    for (const [name, member] of Object.entries(value as StructValue)) {
      if (!(name in layout.members)) throw new Error(`The WGSL struct has no member "${name}".`);
      const { offset: memberOffset, type } = layout.members[name];
      if (member !== undefined) write(bytes, offset + memberOffset, type, member);
    }
  }
}
