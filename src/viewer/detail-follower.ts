import { identityOf } from '../gpu/identity.ts';
import { unlessAborted } from '../volume/abort.ts';
import type { Vec3 } from '../volume/geometry.ts';
import { type Scan, voxelSide } from '../volume/scan.ts';
import { nearestIndex, valuesAtIndex } from '../volume/volume.ts';
import { DetailRead, type Want } from './detail-read.ts';
import {
  type Order,
  type Subject,
  detailOf,
  detailedViews,
  detailsOf,
  ordersFor,
  resolutionsOf,
  wantsOf,
} from './details.ts';
import type { Job } from './frame-loop.ts';
import type { Resolution } from './resolution.ts';
import type { Studio } from './studio.ts';
import { Chores, pauseAtMost } from './waiting.ts';

export interface FollowerListener {
  /** Resolves when the subject's scans may be on the GPU, which finding the focus needs. */
  ready(): Promise<void>;
  /** What is said of the details may have changed. They themselves have if `isVisible`. */
  onChange(isVisible: boolean): void;
  onError(error: unknown): void;
}

/** How long the view must rest before anything is read for it. */
const REST_MILLISECONDS = 200;

/** Keeps the details of the reduced scans where the views look. */
export class DetailFollower {
  readonly #studio: Studio;
  readonly #listener: FollowerListener;
  readonly #chores = new Chores();
  #subject?: Subject;
  #orders: readonly Order[] = [];
  /** The outlook that the orders were made for. */
  #ordered?: string;
  #resting?: AbortController;
  /** The details that the listener knows of. */
  #announced = '';

  constructor(studio: Studio, listener: FollowerListener) {
    this.#studio = studio;
    this.#listener = listener;
  }

  /** The subject's views with the details that are here, which may be those of an earlier outlook. */
  get job(): Job | undefined {
    const subject = this.#subject;
    return subject && { views: detailedViews(subject, this.#orders), layout: subject.layout };
  }

  /** Once a view has moved, nothing is claimed for it until it has been looked at again. */
  get resolutions(): Resolution[] {
    const subject = this.#subject;
    if (!subject) return [];
    const isCurrent = this.#orders.length > 0 && this.#ordered === outlookOf(subject);
    return resolutionsOf(subject, isCurrent ? this.#orders : []);
  }

  get finishedReads(): DetailRead[] {
    return this.#orders.map(({ read }) => read).filter(({ hasEnded }) => hasEnded);
  }

  get isSettled(): boolean {
    return this.#chores.areDone;
  }

  /** Those that show. */
  detailsOf(scan: Scan): Scan[] {
    return detailsOf(this.#orders, scan);
  }

  /** The scan with the voxels of its finest detail that holds the position, if any does. */
  finestAt(scan: Scan, position: Vec3): Scan {
    const finest = this.detailsOf(scan)
      .map(({ volume }) => volume)
      .filter((volume) => valuesAtIndex(volume, nearestIndex(volume, position)))
      .sort((a, b) => voxelSide(a) - voxelSide(b))
      .at(0);
    return finest ? { ...scan, volume: finest } : scan;
  }

  /** Reads that are under way go on until the subject has rested, and then only if they are still wanted. */
  follow(subject: Subject): void {
    this.#subject = subject;
    const volumes = Array.from(subject.stock.holdings.values(), ({ scan }) => scan.volume);
    this.#setOrders(
      this.#orders.filter(
        ({ want }) => volumes.includes(want.scan.volume) && want.view < subject.views.length,
      ),
    );
    this.#announced = keyOfDetails(this.#orders);
    this.#resting?.abort();
    if (!volumes.some(({ whole }) => whole)) return;
    const { signal } = (this.#resting = new AbortController());
    this.#chores.add(this.#orderAtRest(subject, signal)).catch((error: unknown) => {
      if (!signal.aborted) this.#listener.onError(error);
    });
  }

  settled(): Promise<void> {
    return this.#chores.done();
  }

  /** Drops every detail, and the subject. */
  clear(): void {
    this.#resting?.abort();
    this.#subject = undefined;
    this.#setOrders([]);
  }

  async #orderAtRest(subject: Subject, signal: AbortSignal): Promise<void> {
    await pauseAtMost(REST_MILLISECONDS, signal);
    await unlessAborted(this.#listener.ready(), signal);
    const studio = this.#studio;
    const wants = await studio.graphics.run(
      (renderer) => wantsOf(renderer, subject, studio.allowanceFor(subject.stock)),
      signal,
    );
    if (signal.aborted) return;
    const orders: Order[] = [];
    for (const want of wants) {
      const before = ordersFor(this.#orders, want.scan).find((order) => order.want.view === want.view);
      const read =
        [...this.#orders, ...orders].find((order) => order.read.serves(want))?.read ?? this.#start(want);
      orders.push({ want, read, standIn: read.hasEnded ? undefined : before && detailOf(before) });
    }
    this.#ordered = outlookOf(subject);
    this.#setOrders(orders);
    this.#announce();
  }

  #start(want: Want): DetailRead {
    const show = (): void => {
      if (!this.#orders.some((order) => order.read === read)) return;
      this.#orders = this.#orders.map((order) =>
        order.read.detail ? { ...order, standIn: undefined } : order,
      );
      this.#announce();
    };
    const read = new DetailRead(want, show);
    void this.#chores.add(read.ended.then(show));
    return read;
  }

  #announce(): void {
    const before = this.#announced;
    this.#announced = keyOfDetails(this.#orders);
    this.#listener.onChange(this.#announced !== before);
  }

  #setOrders(orders: readonly Order[]): void {
    for (const { read } of this.#orders) if (!orders.some((order) => order.read === read)) read.cancel();
    this.#orders = orders;
  }
}

/** Equal for subjects that have the same parts of space in view. */
function outlookOf({ views, layout }: Subject): string {
  return JSON.stringify([
    layout,
    views.map(({ mode, camera, slice, crop, clipPlanes }) => [mode, camera, slice, crop, clipPlanes]),
  ]);
}

/** Equal for orders that give each view the same details. */
function keyOfDetails(orders: readonly Order[]): string {
  const keys = orders.flatMap((order) => {
    const detail = detailOf(order);
    return detail ? `${order.want.view}: ${identityOf(detail)}` : [];
  });
  return keys.join();
}
