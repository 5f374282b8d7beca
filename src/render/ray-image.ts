import type { Rectangle, Size } from '../scene/layout.ts';

/** How finely a picture is sampled. */
export interface Quality {
  /** Pixels per ray. */
  readonly imageDistance: number;
  /** Millimetres per step. */
  readonly distance: number;
}

/** The rays that a rectangle of a view needs. Ray (i, j) goes through the point (i + 0.5, j + 0.5) * spacing. */
export interface RayGrid extends Rectangle {
  readonly view: Size;
  /** In pixels, one at least: finer sampling averages several rays into each texel. */
  readonly spacing: number;
  readonly supersampling: number;
  readonly step: number;
}

export function rayGridFor(
  view: Size,
  { imageDistance, distance }: Quality,
  part: Rectangle = { ...view, x: 0, y: 0 },
): RayGrid {
  const spacing = Math.max(imageDistance, 1);
  // Scaling up blends each pixel from the rays on both sides of it.
  const span = (start: number, size: number, whole: number): [number, number] => {
    const first = Math.max(Math.floor((start + 0.5) / spacing - 0.5), 0);
    const last = Math.min(Math.ceil((start + size - 0.5) / spacing - 0.5), Math.ceil(whole / spacing) - 1);
    return [first, last - first + 1];
  };
  const [x, width] = span(part.x, part.width, view.width);
  const [y, height] = span(part.y, part.height, view.height);
  return {
    view,
    x,
    y,
    width,
    height,
    spacing,
    supersampling: Math.ceil(1 / imageDistance - 1e-6),
    step: distance,
  };
}

/** Premultiplied light for each ray of a grid that fits in `size`. */
export function createRayImage(device: GPUDevice, { width, height }: Size): GPUTexture {
  return device.createTexture({
    size: [width, height],
    format: 'rgba16float',
    usage:
      GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.RENDER_ATTACHMENT,
  });
}
