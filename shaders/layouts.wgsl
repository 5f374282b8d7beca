// Every struct that TypeScript fills. Offsets are reflected from this file at build time.
//
// "Eye space" has the world's axes and millimetres, with its origin where the rays start, so that a
// scan far from the world's origin keeps its precision.
//
// In a uniform, a struct and whatever follows it must be aligned to 16 bytes. Not every browser relaxes that.

/** A function of one value, sampled at even nodes in `tables`. */
struct Table {
  start: f32,
  nodes: f32,
  origin: f32,
  nodesPerUnit: f32,
  /** One over the height of the whole texture. */
  perRow: f32,
}

/** How one object is drawn. A view that is not two-level has one object for each channel. */
struct Optics {
  /** Colour and opacity, then the running integrals, then the densities. */
  table: Table,
  /** What the integrals gain per cell before the first node and after the last. */
  densityBelow: vec4f,
  densityAbove: vec4f,
  /** No nodes when the gradient factor is not set. */
  gradientTable: Table,
  /** The values outside which the opacity is zero. */
  @align(16) visible: vec2f,
  /** Values that cannot matter to a run that has just begun. */
  quiet: vec2f,
  /** The next of its `gaps`, if it has one. */
  secondGap: vec2f,
  /** Contour: the gradients over which the weight rises. Average: the values that count. */
  range: vec2f,
  /** Start and count in `surfaces`, ascending. */
  surfaces: vec2u,
  mode: u32,
  /** Slice: the mode that reduces the slab. */
  slabMode: u32,
  /** Rank among the view's importances, from zero. */
  importance: u32,
  opacity: f32,
  unitDistance: f32,
  /** A change of value over which the transfer function is nearly straight. */
  smoothWidth: f32,
  /** Steps are joined only while they bend by a fraction of this, and stay within these values. */
  joinedWidth: f32,
  joinedValues: vec2f,
  /** How many voxels may lie between the samples of joined steps. */
  joinedSpacing: f32,
  gamma: f32,
  power: f32,
  /** Start and count in `gaps`: every interval of values that this object never shows. */
  gaps: vec2u,
  /** Nothing is shown where the gradient is below this. */
  leastGradient: f32,
  /** 1 if it shows nothing only where its values are quiet. */
  hidesOnlyQuiet: u32,
}

/** Where the value is `level`. */
struct Surface {
  color: vec4f,
  level: f32,
  /** The largest value that has not reached it. */
  below: f32,
}

/** An interval of values with one owner. A label's bands are adjacent, ascend and cover all values. */
struct Band {
  range: vec2f,
  object: u32,
}

struct Label {
  /** Labels that are owned alike share their bands. */
  firstBand: u32,
  /** Packed RGBA for slices. */
  overlay: u32,
}

/** One scalar field: a layer, or one component of it. */
struct Channel {
  /** To texture coordinates, and to the label map's voxels. */
  pointFromEye: mat4x4f,
  labelFromEye: mat4x4f,
  /** One over the sizes. */
  perVoxel: vec3f,
  perLabelVoxel: vec3f,
  size: vec3f,
  slope: f32,
  labelSize: vec3f,
  intercept: f32,
  /** How many blocks span the volume. */
  blocksAcross: vec3f,
  /** Largest minus smallest value. */
  valueSpan: f32,
  /** In the skip map's texture coordinates: the centre of this channel's first block, and the size of one. */
  firstMapTexel: vec3f,
  perMapTexel: vec3f,
  firstLabel: u32,
  firstObject: u32,
  /** 1 if the values are the label map's own, whose gradient is a staircase. */
  labelsItself: u32,
  /** Shading fades out below this gradient, in value per mm. */
  flatGradient: f32,
  /** In mm. */
  longestSegment: f32,
  /** How many mm behind a cut are still lit as its face. */
  faceDepth: f32,
  /** 1 if this is a channel's detail. */
  isDetail: u32,
  /** 1 if the label map is a detail. */
  hasPartOfLabels: u32,
  /** Steps between samples. */
  stride: f32,
}

struct Shading {
  ambient: f32,
  diffuse: f32,
  specular: f32,
  power: f32,
}

struct View {
  /** `right` and `up` span one pixel: in mm if orthographic, else at unit distance. */
  right: vec3f,
  /** Millimetres between samples. */
  step: f32,
  up: vec3f,
  cutaway: f32,
  forward: vec3f,
  /** Pixels between the rays of the image. */
  raySpacing: f32,
  /** Where the image's first ray is, in pixels from the centre of the view, y down. */
  firstPixel: vec2f,
  /** How many mm from the eye a perspective ray starts, so that its steps stay few. Nothing is nearer. */
  clearWay: f32,
  /** Rays along each side of a pixel. */
  supersampling: u32,
  /** The part of the image that this dispatch fills: its first texel, and one past its last. */
  firstTexel: vec2u,
  endTexel: vec2u,
  clipPlaneCount: u32,
  slabThickness: f32,
  cropMin: vec3f,
  cropRegions: u32,
  cropMax: vec3f,
  @align(16) shading: Shading,
  /** Planes are a unit normal and an offset: dot(normal, point) + offset is the distance. */
  slicePlane: vec4f,
  clipPlanes: array<vec4f, 6>,
  /** The details follow the channels. */
  channels: array<Channel, 16>,
  /** A copy of each channel's first object, which is quicker to read here. */
  firstObjects: array<Optics, 8>,
}

/** What the passes over a channel's blocks share. */
struct BlockGrid {
  labelFromVoxel: mat4x4f,
  blockSize: vec3u,
  slope: f32,
  blockCount: vec3u,
  intercept: f32,
  /** In voxels. */
  size: vec3f,
  /** The first slice of blocks in this dispatch. */
  firstSlice: u32,
  /** Where the channel's blocks begin in the skip map. */
  mapSlice: f32,
  firstObject: u32,
  firstLabel: u32,
  /** The ring that this pass widens, and along which axis if only one. */
  ring: u32,
  axis: u32,
  /** How many blocks it reaches, or merges on each axis. */
  reach: u32,
  /** How much clearance each ring adds where it has no flag. */
  ringWidths: array<vec4f, 2>,
  /** The largest gradient, per mm, that a difference of one between nearby voxels can make. */
  gradientBound: f32,
}

struct Presentation {
  /** Premultiplied. */
  background: vec4f,
  /** A target pixel's place in the ray image is its position * raysPerPixel + offset. */
  offset: vec2f,
  imageSize: vec2f,
  raysPerPixel: vec2f,
  colorScale: f32,
  colorBias: f32,
}
