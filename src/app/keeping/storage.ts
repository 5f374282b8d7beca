import * as z from 'zod/mini';
import type { InteractionLimits } from '../../render/quality-governor.ts';
import { anonymous, neutralName } from '../../scene/anonymous.ts';
import { parseScene } from '../../scene/parse.ts';
import type { Scene } from '../../scene/schema.ts';
import type { ScanLookup } from '../../scene/sources.ts';

export interface StoredScene {
  readonly scene: Scene;
  /** The neutral name of its first scan, by which that is recognised when it is opened again. */
  readonly scan: string;
}

/** A change of shape gets new keys, so that older and newer pages leave each other's settings alone. */
const KEYS = { scene: 'voxlume.1.scene', limits: 'voxlume.1.limits' };

export const LIMIT_RANGES: Record<keyof InteractionLimits, { min: number; max: number }> = {
  framesPerSecond: { min: 1, max: 120 },
  maxImageDistance: { min: 1, max: 32 },
  maxStepFactor: { min: 1, max: 8 },
};

const within = ({ min, max }: { min: number; max: number }): z.ZodMiniNumber<number> =>
  z.number().check(z.gte(min), z.lte(max));
const limitsSchema = z.object({
  framesPerSecond: within(LIMIT_RANGES.framesPerSecond),
  maxImageDistance: within(LIMIT_RANGES.maxImageDistance),
  maxStepFactor: within(LIMIT_RANGES.maxStepFactor),
});
const storedSchema = z.object({ scene: z.unknown(), scan: z.string() });

/** Throws parseScene's message if the scene is invalid or from a newer version. */
export function loadScene(): StoredScene | undefined {
  const stored = storedSchema.safeParse(read(KEYS.scene), { jitless: true }).data;
  return stored && { scan: stored.scan, scene: parseScene(stored.scene) };
}

export function storeScene(scene: Scene, scanOf: ScanLookup): void {
  write(KEYS.scene, {
    scene: anonymous(scene, scanOf, { addresses: true, fileNames: true }),
    scan: neutralName(scanOf(scene.layers[0])),
  });
}

export function loadLimits(): InteractionLimits | undefined {
  return limitsSchema.safeParse(read(KEYS.limits), { jitless: true }).data;
}

export function storeLimits(limits: InteractionLimits): void {
  write(KEYS.limits, limits);
}

function read(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(key) ?? 'null');
  } catch {
    return undefined;
  }
}

function write(key: string, value: unknown): void {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // Storage may be full or forbidden. The page works without it.
  }
}
