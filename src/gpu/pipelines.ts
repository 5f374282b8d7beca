export type Constants = Readonly<Record<string, number | boolean>>;

export type Binding = GPUBuffer | GPUTexture | GPUSampler;

/** Compiles each variant of a compute shader once. */
export class Pipelines {
  readonly #device: GPUDevice;
  readonly #compiled = new Map<string, Promise<GPUComputePipeline>>();

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  /** `parts` are joined into one module with the entry point `main`; `constants` set its overrides. */
  get(
    parts: readonly string[],
    constants: Constants = {},
    layout: () => GPUPipelineLayout | 'auto' = () => 'auto',
  ): Promise<GPUComputePipeline> {
    const code = parts.join('\n');
    const key = JSON.stringify(constants) + code;
    let pipeline = this.#compiled.get(key);
    if (!pipeline) {
      pipeline = this.#device.createComputePipelineAsync({
        layout: layout(),
        compute: {
          module: this.#device.createShaderModule({ code }),
          constants: Object.fromEntries(
            Object.entries(constants).map(([name, value]) => [name, Number(value)]),
          ),
        },
      });
      this.#compiled.set(key, pipeline);
    }
    return pipeline;
  }
}

export type LayoutEntry = Omit<GPUBindGroupLayoutEntry, 'binding' | 'visibility'>;

/** For a compute shader whose groups bind these in order, from binding 0. */
export function layoutOf(device: GPUDevice, groups: readonly (readonly LayoutEntry[])[]): GPUPipelineLayout {
  return device.createPipelineLayout({
    bindGroupLayouts: groups.map((entries) =>
      device.createBindGroupLayout({
        entries: entries.map((entry, binding) => ({ ...entry, binding, visibility: GPUShaderStage.COMPUTE })),
      }),
    ),
  });
}

// Each of these is an object in the browser's GPU process, and a dragged control needs dozens for every frame.
const views = new WeakMap<GPUTexture, GPUTextureView>();
const groupLayouts = new WeakMap<GPUComputePipeline, GPUBindGroupLayout[]>();

export function resourceOf(binding: Binding): GPUBindingResource {
  if (!('createView' in binding)) return 'mapAsync' in binding ? { buffer: binding } : binding;
  const view = views.get(binding) ?? binding.createView();
  views.set(binding, view);
  return view;
}

export function groupLayoutOf(pipeline: GPUComputePipeline, group: number): GPUBindGroupLayout {
  const layouts = groupLayouts.get(pipeline) ?? [];
  groupLayouts.set(pipeline, layouts);
  return (layouts[group] ??= pipeline.getBindGroupLayout(group));
}

/** Binds the resources in order, from binding 0. */
export function bindGroup(
  device: GPUDevice,
  layout: GPUBindGroupLayout,
  resources: readonly Binding[],
): GPUBindGroup {
  const entries = resources.map((resource, binding) => ({ binding, resource: resourceOf(resource) }));
  return device.createBindGroup({ layout, entries });
}

/** What a workgroup covers along x and y, unless its shader says otherwise. */
const USUAL_TILE = [8, 8] as const;

export function dispatch(
  device: GPUDevice,
  pipeline: GPUComputePipeline,
  groups: readonly GPUBindGroup[],
  [width, height, depth]: readonly [number, number, number],
  tile: readonly [number, number] = USUAL_TILE,
): void {
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  groups.forEach((group, index) => pass.setBindGroup(index, group));
  pass.dispatchWorkgroups(Math.ceil(width / tile[0]), Math.ceil(height / tile[1]), depth);
  pass.end();
  device.queue.submit([encoder.finish()]);
}
