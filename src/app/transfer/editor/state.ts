import type { Channel } from '../../../scene/channels.ts';
import type { Scene } from '../../../scene/schema.ts';
import {
  type CurvePoint,
  type Edited,
  insertPoint,
  pointAt,
  removePoint,
} from '../../../transfer/editing.ts';
import type { Interval } from '../../../transfer/transfer-function.ts';
import { Emitter } from '../../../viewer/emitter.ts';
import { clamp } from '../../../volume/geometry.ts';
import { gradientHistogramOf } from '../../../volume/gradient-histogram.ts';
import type { Histogram } from '../../../volume/profile.ts';
import { unitOf } from '../../../volume/scan.ts';
import type { Workbench } from '../../workbench.ts';
import { shareOf, usualAxis, valueAt } from '../model/axis.ts';
import { type Target, chosenTarget, shownOn } from '../model/target.ts';
import { type Quantity, type Track, tracksOf } from '../model/tracks.ts';

export interface PointId {
  readonly kind: Track['kind'];
  readonly index: number;
}

/** All that the editor's parts draw. */
export interface Graph {
  readonly target: Target;
  readonly quantity: Quantity;
  readonly unit: string;
  readonly histogram: Histogram;
  readonly axis: Interval;
  readonly tracks: readonly Track[];
  readonly chosen?: { readonly track: Track; readonly index: number };
}

/** What the editor knows beside the scene: the quantity shown, the axis and the chosen point. */
export class EditorState extends Emitter<{ draw: Graph; empty: undefined }> {
  readonly workbench: Workbench;
  #graph?: Graph;
  #quantity: Quantity = 'value';
  #chosen?: PointId;
  #zoomed?: Interval;
  readonly #gradients = new WeakMap<object, { readonly frame: number; readonly histogram: Histogram }>();

  constructor(workbench: Workbench) {
    super();
    this.workbench = workbench;
    workbench.on('settings', () => this.refresh());
  }

  get graph(): Graph | undefined {
    return this.#graph;
  }

  show(quantity: Quantity): void {
    this.#quantity = quantity;
    this.refresh();
  }

  choose(point: PointId): void {
    this.#chosen = point;
    this.refresh();
  }

  /** With no axis, it goes back to showing the scan's values. */
  setAxis(axis?: Interval): void {
    this.#zoomed = axis;
    this.refresh();
  }

  edit(change: (target: Target) => Scene): void {
    const target = this.#freshGraph()?.target;
    if (target) this.workbench.edit(() => change(target));
  }

  editPoints(kind: Track['kind'], change: (track: Track) => Edited<CurvePoint>): void {
    const track = this.#freshGraph()?.tracks.find((other) => other.kind === kind);
    if (!track) return;
    const { points, index } = change(track);
    if (points.length < track.count[0] || points.length > track.count[1] || points === track.points) return;
    this.#chosen = { kind, index };
    this.edit(() => track.write(points));
  }

  /** Adds a point that changes nothing yet: half way to the next one, or to the end of the axis. */
  addAfter({ kind, index }: PointId): void {
    const axis = this.#graph?.axis;
    if (!axis) return;
    this.editPoints(kind, ({ points }) => {
      const [from, to] = [points[index][0], points.at(index + 1)?.[0] ?? axis[1]];
      const share = (clamp(shareOf(axis, from), 0, 1) + clamp(shareOf(axis, to), 0, 1)) / 2;
      return insertPoint(points, pointAt(points, valueAt(axis, share)));
    });
  }

  remove({ kind, index }: PointId): void {
    this.editPoints(kind, ({ points }) => removePoint(points, index));
  }

  refresh(): void {
    const shown = shownOn(this.workbench);
    const target = shown && chosenTarget(shown, this.workbench.selection);
    this.#graph = target && this.#graphOf(target);
    if (this.#graph) this.emit('draw', this.#graph);
    else this.emit('empty', undefined);
  }

  /** An edit writes back the graph's scene, which lags behind a moving camera. */
  #freshGraph(): Graph | undefined {
    if (this.workbench.isCameraMoving) this.refresh();
    return this.#graph;
  }

  #graphOf(target: Target): Graph {
    const quantity = this.#quantity;
    const { channel, field } = target;
    const previous = this.#graph;
    if (previous?.quantity !== quantity || previous.target.field.profile !== field.profile)
      this.#zoomed = undefined;
    const histogram =
      quantity === 'value' ? field.profile.histogram : this.#gradientHistogram(channel, field.profile);
    const tracks = tracksOf(target, quantity, [histogram.min, histogram.max]);
    const track =
      tracks.find(({ kind }) => kind === this.#chosen?.kind) ??
      tracks.find(({ points }) => points.length > 0);
    const index = track?.kind === this.#chosen?.kind ? (this.#chosen?.index ?? 0) : 0;
    const unit = unitOf(channel.scan);
    return {
      target,
      quantity,
      unit: quantity === 'value' ? unit : `${unit}/mm`,
      histogram,
      axis: this.#zoomed ?? (quantity === 'value' ? usualAxis(field) : [0, histogram.max]),
      tracks,
      chosen: track?.points.length ? { track, index: Math.min(index, track.points.length - 1) } : undefined,
    };
  }

  #gradientHistogram({ scan, frame, component }: Channel, key: object): Histogram {
    let known = this.#gradients.get(key);
    if (known?.frame !== frame)
      known = { frame, histogram: gradientHistogramOf(scan.volume, frame, component) };
    this.#gradients.set(key, known);
    return known.histogram;
  }
}
