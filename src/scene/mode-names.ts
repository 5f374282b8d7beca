/** The ways to reduce a run of samples to a colour, for a whole view or for one object. */
export const BLEND_MODES = [
  'composite',
  'mip',
  'minip',
  'average',
  'additive',
  'first-hit',
  'isosurface',
  'mida',
  'contour',
] as const;

export const OBJECT_MODES = [...BLEND_MODES, 'hidden'] as const;
export const VIEW_MODES = [...BLEND_MODES, 'two-level', 'slice'] as const;
export const SLAB_MODES = ['average', 'mip', 'minip'] as const;

export type BlendMode = (typeof BLEND_MODES)[number];
export type ViewMode = (typeof VIEW_MODES)[number];
export type SlabMode = (typeof SLAB_MODES)[number];

/** A mode that has a shader of its own. */
export type RunMode = BlendMode | 'slice';
