import { type Point, containsPoint } from '../../scene/layout.ts';
import { rayThrough } from '../../scene/projection.ts';
import type { ResolvedView } from '../../scene/resolve.ts';
import type { Scene } from '../../scene/schema.ts';
import { Emitter } from '../../viewer/emitter.ts';
import type { Vec3 } from '../../volume/geometry.ts';
import type { Workbench } from '../workbench.ts';
import { type Pane, type SlicePane, isSlice, panesOf, pointOnPlane } from './geometry/pane.ts';
import { stepIntoLabel } from './geometry/reading.ts';

/** What the tools remember that is no part of the scene. */
interface Transient {
  /** The points so far of a measurement that is being made. */
  readonly draft: readonly Vec3[];
  /** Where the pointer is, while there is a draft. */
  readonly aim?: Point;
  /** The clip plane that has handles. */
  readonly clipPlane: number;
  readonly showsSliceOptions: boolean;
  readonly showsFrameReport: boolean;
}

/** What the tools share: the views in their places, and what is under way in them. */
export class ToolState extends Emitter<{ update: undefined }> {
  readonly workbench: Workbench;
  #transient: Transient = { draft: [], clipPlane: 0, showsSliceOptions: false, showsFrameReport: false };
  #placed?: { readonly views: readonly ResolvedView[]; readonly panes: readonly Pane[] };

  constructor(workbench: Workbench) {
    super();
    this.workbench = workbench;
    workbench.on('update', () => this.set({}));
    workbench.viewer.on('resize', () => {
      this.#placed = undefined;
      this.set({});
    });
  }

  get transient(): Transient {
    return this.#transient;
  }

  set(change: Partial<Transient>): void {
    const next = { ...this.#transient, ...change };
    const planes = this.workbench.viewer.scene?.clipPlanes?.length ?? 0;
    this.#transient = { ...next, clipPlane: Math.max(Math.min(next.clipPlane, planes - 1), 0) };
    this.emit('update', undefined);
  }

  /** The same array until the scene or the canvas changes. */
  get panes(): readonly Pane[] {
    const { viewer } = this.workbench;
    if (this.#placed?.views !== viewer.views) {
      this.#placed = { views: viewer.views, panes: viewer.scene ? panesOf(viewer) : [] };
    }
    return this.#placed.panes;
  }

  get slices(): SlicePane[] {
    return this.panes.filter(isSlice);
  }

  get selectedPane(): Pane | undefined {
    return this.panes.find(({ index }) => index === this.workbench.selection.view);
  }

  /** The selected view if it is a 3D one, and else the first that is. */
  get spatialPane(): Pane | undefined {
    return [this.selectedPane, ...this.panes].find((pane) => pane && !isSlice(pane));
  }

  paneAt(point: Point): Pane | undefined {
    return this.panes.find(({ area }) => containsPoint(area, point));
  }

  /** A change that returns the scene as it was leaves no step to undo. */
  edit(change: (scene: Scene, panes: readonly Pane[]) => Scene): void {
    const { scene } = this.workbench.viewer;
    const changed = scene && change(scene, this.panes);
    if (changed && changed !== scene) this.workbench.edit(() => changed);
  }

  /** The position of what a view shows at a point. */
  async seenAt(pane: Pane, point: Point): Promise<Vec3 | undefined> {
    if (isSlice(pane)) return pointOnPlane(pane, point, pane.plane);
    const [sight] = await this.pick(pane, [point]);
    const labelScan = sight && pane.view.channels.at(sight.channel)?.labelScan;
    return labelScan
      ? stepIntoLabel(
          this.workbench.viewer.finestAt(labelScan, sight.position),
          sight.position,
          rayThrough(pane.camera, pane.frame, point).direction,
        )
      : sight?.position;
  }

  /** Finds nothing if the view has gone or the GPU fails, which is reported. */
  async pick({ index }: Pane, points: readonly Point[]): ReturnType<Workbench['viewer']['pick']> {
    const { viewer } = this.workbench;
    try {
      if (index < viewer.views.length) return await viewer.pick(index, points);
    } catch (error) {
      this.workbench.report(error);
    }
    return points.map(() => undefined);
  }
}
