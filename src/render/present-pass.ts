import common from '../../shaders/common.wgsl';
import layouts from '../../shaders/layouts.wgsl';
import present from '../../shaders/present.wgsl';
import { bufferWith } from '../gpu/buffers.ts';
import { bindGroup } from '../gpu/pipelines.ts';
import { type Point, type Rectangle, type Size, isEmpty } from '../scene/layout.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { pack } from './layouts.ts';
import type { RayGrid } from './ray-image.ts';

/** A view's rays and where they go in the target. */
export interface Panel {
  readonly view: Pick<ResolvedView, 'background' | 'finalColor'>;
  readonly image: GPUTexture;
  readonly grid: RayGrid;
  /** The target pixel at the view's top left corner, which may lie outside the target. */
  readonly origin: Point;
  /** The part of the target to paint. */
  readonly area: Rectangle;
}

/** Turns ray images into the pixels of a canvas or a file. */
export class PresentPass {
  readonly #device: GPUDevice;
  readonly #layout: GPUBindGroupLayout;
  readonly #pipeline: GPURenderPipeline;
  readonly #blending: GPUSampler;
  /** For one ray to a pixel, where blending would only cost time. */
  readonly #copying: GPUSampler;

  constructor(device: GPUDevice, format: GPUTextureFormat, alpha: 'premultiplied' | 'straight') {
    this.#device = device;
    const module = device.createShaderModule({ code: [common, layouts, present].join('\n') });
    // Firefox cannot derive a layout for a texture that one stage measures and another samples.
    this.#layout = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility: GPUShaderStage.VERTEX, buffer: {} },
        { binding: 1, visibility: GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT, texture: {} },
        { binding: 2, visibility: GPUShaderStage.FRAGMENT, sampler: {} },
      ],
    });
    this.#pipeline = device.createRenderPipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [this.#layout] }),
      vertex: { module },
      fragment: {
        module,
        targets: [{ format }],
        constants: { STRAIGHT_ALPHA: Number(alpha === 'straight') },
      },
    });
    this.#blending = device.createSampler({ magFilter: 'linear', minFilter: 'linear' });
    this.#copying = device.createSampler();
  }

  /** `size` is what the panels' pixels span; a smaller target gets them scaled down. The rest is left transparent. */
  present(target: GPUTexture, panels: readonly Panel[], size: Size = target): void {
    const device = this.#device;
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(this.#pipeline);
    const scale = { x: target.width / size.width, y: target.height / size.height };
    const buffers = panels.flatMap((panel) => {
      const area = scaled(panel.area, scale);
      if (isEmpty(area)) return [];
      const uniforms = bufferWith(device, GPUBufferUsage.UNIFORM, presentationOf(panel, scale));
      const sampler =
        panel.grid.spacing === 1 && target.width === size.width ? this.#copying : this.#blending;
      pass.setBindGroup(0, bindGroup(device, this.#layout, [uniforms, panel.image, sampler]));
      pass.setScissorRect(area.x, area.y, area.width, area.height);
      pass.draw(3);
      return uniforms;
    });
    pass.end();
    device.queue.submit([encoder.finish()]);
    for (const buffer of buffers) buffer.destroy();
  }
}

function scaled({ x, y, width, height }: Rectangle, scale: Point): Rectangle {
  const [left, right] = [x, x + width].map((edge) => Math.round(edge * scale.x));
  const [top, bottom] = [y, y + height].map((edge) => Math.round(edge * scale.y));
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function presentationOf({ view, grid, origin }: Panel, scale: Point): ArrayBuffer {
  const [red, green, blue, alpha] = view.background;
  const { window, level } = view.finalColor;
  return pack('Presentation', {
    background: [red * alpha, green * alpha, blue * alpha, alpha],
    offset: [-origin.x / grid.spacing - grid.x, -origin.y / grid.spacing - grid.y],
    imageSize: [grid.width, grid.height],
    raysPerPixel: [1 / (grid.spacing * scale.x), 1 / (grid.spacing * scale.y)],
    colorScale: 1 / window,
    colorBias: 0.5 - level / window,
  });
}
