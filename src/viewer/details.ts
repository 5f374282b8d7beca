import type { Renderer } from '../render/renderer.ts';
import { axesOf } from '../scene/camera.ts';
import { withDetails } from '../scene/detail.ts';
import type { Layout, Size } from '../scene/layout.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import type { Scene } from '../scene/schema.ts';
import { type Vec3, dot, mapVec3 } from '../volume/geometry.ts';
import type { Scan } from '../volume/scan.ts';
import { labelsLacking } from '../volume/widen.ts';
import { type Allowance, detailBudget, heldBytesOf } from './budget.ts';
import type { DetailRead, Want } from './detail-read.ts';
import { type Outlook, chooseDetail, dependsOnFocus } from './detail-region.ts';
import { type Resolution, factorsOf } from './resolution.ts';
import { type Stock, claimantsOf } from './stock.ts';

/** A scene as it is to be drawn. */
export interface Subject {
  readonly scene: Scene;
  readonly stock: Stock;
  readonly views: readonly ResolvedView[];
  readonly layout: Layout;
}

/** A want, with the read that answers it. */
export interface Order {
  readonly want: Want;
  readonly read: DetailRead;
  /** What the view showed before, which stands in until the read has something. */
  readonly standIn?: Scan;
}

/** Of the 16 that WebGPU promises a shader; the tables take one and the light two. */
const MOST_VOLUME_TEXTURES = 13;

/** In shares of a view's width and height: where it is asked what is looked at, the centre first. */
const FOCUS_SHARES = [0.5, 0.35, 0.65];

const TOO_MANY_LABELS =
  'The finer voxels have too many labels that the reduced copy lacks, so some get no object. Slices show them all.';

/** The details that would improve the views. They follow from the subject alone, whatever is shown already. */
export async function wantsOf(
  renderer: Renderer,
  { scene, stock, views, layout }: Subject,
  allowance: Allowance,
): Promise<Want[]> {
  const claimants = claimantsOf(scene, stock);
  const heldBytes = heldBytesOf(allowance, claimants);
  const pairs = views.flatMap((view, index) =>
    hasRoomForDetails(view)
      ? claimants
          .filter(({ scan }) => scan.volume.whole && shows(view, scan))
          .map((claimant) => ({ claimant, index }))
      : [],
  );
  const wants: Want[] = [];
  for (const { claimant, index } of pairs) {
    const { volume } = claimant.scan;
    const { frame } = layout.placements[index];
    if (frame.width < 1 || frame.height < 1) continue;
    const budget = detailBudget(allowance, heldBytes, pairs.length, claimant);
    const outlook: Outlook = {
      view: views[index],
      frame: { width: frame.width, height: frame.height },
      whole: { ...(volume.whole ?? volume), isStreamed: claimant.origin.isStreamed },
      heldFactors: factorsOf(volume, claimant.scan),
      budget,
    };
    const focus = dependsOnFocus(outlook) ? await focusOf(renderer, outlook.view, outlook.frame) : undefined;
    const wish = chooseDetail(outlook, focus);
    if (wish) wants.push({ ...claimant, view: index, wish, budget });
  }
  return wants;
}

export function detailOf({ read, standIn }: Order): Scan | undefined {
  return read.detail ?? (read.hasEnded && !read.failure ? undefined : standIn);
}

/** A scan that has been widened is another object, with the same volume. */
export function ordersFor(orders: readonly Order[], { volume }: Scan): Order[] {
  return orders.filter(({ want }) => want.scan.volume === volume);
}

export function detailsOf(orders: readonly Order[], scan: Scan): Scan[] {
  return ordersFor(orders, scan).flatMap((order) => detailOf(order) ?? []);
}

/** The subject's views, each with the details that have come for it. */
export function detailedViews({ scene, views }: Subject, orders: readonly Order[]): ResolvedView[] {
  return views.map((_, view) => {
    const own = orders.filter(({ want }) => want.view === view);
    if (own.length === 0) return views[view];
    return withDetails(scene, views, (scan) => detailsOf(own, scan).at(0))[view];
  });
}

/** One for each reduced scan. What is in view counts as coarse as its coarsest view. */
export function resolutionsOf({ scene, stock, views }: Subject, orders: readonly Order[]): Resolution[] {
  return claimantsOf(scene, stock).flatMap(({ source: { source, series }, scan, asLabels }) => {
    const { whole } = scan.volume;
    if (!whole) return [];
    const reducedBy = factorsOf(scan.volume, scan);
    const own = ordersFor(orders, scan);
    const shown = views.flatMap((view, index) => {
      const detail = own.find(({ want }) => want.view === index)?.read.detail;
      return shows(view, scan) ? [detail ? factorsOf(detail.volume, scan) : reducedBy] : [];
    });
    return {
      source,
      series,
      dimensions: whole.dimensions,
      reducedBy,
      inView:
        shown.length > 0 ? mapVec3((axis) => Math.max(...shown.map((factors) => factors[axis]))) : reducedBy,
      inEachView: shown,
      isPartial: own.some(({ want }) => !want.wish.coversView),
      isLoading: own.some(({ read }) => !read.hasEnded),
      warnings: warningsAbout(detailsOf(own, scan), scan, asLabels),
      failure: own.find(({ read }) => read.failure)?.read.failure?.message,
    };
  });
}

function warningsAbout(details: readonly Scan[], scan: Scan, asLabels: boolean): string[] {
  const warnings = details.flatMap((detail) => [
    ...detail.volume.warnings,
    ...(asLabels && labelsLacking(scan, detail).length > 0 ? [TOO_MANY_LABELS] : []),
  ]);
  return [...new Set(warnings)].filter((warning) => !scan.volume.warnings.includes(warning));
}

/** A channel's detail binds as many textures as the channel. */
function hasRoomForDetails({ channels }: ResolvedView): boolean {
  const textures = channels.map(({ scan, labelScan, component }) => {
    const own = 1 + Number(component === 'color') + Number(labelScan !== undefined);
    return (scan.volume.whole ?? labelScan?.volume.whole) ? 2 * own : own;
  });
  return textures.reduce((sum, count) => sum + count, 0) <= MOST_VOLUME_TEXTURES;
}

function shows({ channels }: ResolvedView, scan: Scan): boolean {
  return channels.some((channel) => channel.scan === scan || channel.labelScan === scan);
}

/** What the centre of the view shows, or else the middle one in depth of what shows around it. */
async function focusOf(renderer: Renderer, view: ResolvedView, frame: Size): Promise<Vec3 | undefined> {
  const points = FOCUS_SHARES.flatMap((y) =>
    FOCUS_SHARES.map((x) => ({ x: x * frame.width, y: y * frame.height })),
  );
  const [centre, ...around] = await renderer.pick(view, frame, points);
  if (centre) return centre.position;
  const { forward } = axesOf(cameraOf(view, frame.width / frame.height));
  const seen = around.flatMap((sight) => (sight ? [sight.position] : []));
  return seen.sort((a, b) => dot(a, forward) - dot(b, forward)).at(Math.floor(seen.length / 2));
}
