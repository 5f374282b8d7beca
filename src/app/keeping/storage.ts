import * as z from 'zod/mini';
import type { InteractionLimits } from '../../render/quality-governor.ts';
import { anonymous, neutralName } from '../../scene/anonymous.ts';

import type { Scene } from '../../scene/schema.ts';
import type { MeshLookup, ScanLookup } from '../../scene/sources.ts';

export interface StoredScene {
  /** The neutral name of its first scan, by which that is recognised when it is opened again. */
  readonly scan: string;
  /** Not checked yet: another version of the page may have written it. */
  readonly scene: unknown;
}

const MOST_SCENES = 8;

/** A change of shape gets new keys, so that older and newer pages leave each other's settings alone. */
const KEYS = { scenes: 'voxlume.1.scenes', limits: 'voxlume.1.limits', memory: 'voxlume.1.memory' };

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
const scenesSchema = z.array(z.object({ scan: z.string(), scene: z.unknown() }));

/** The last scene of each of the last few scans, the latest first. */
export function loadScenes(): StoredScene[] {
  return scenesSchema.safeParse(read(KEYS.scenes), { jitless: true }).data ?? [];
}

/** Without names of files: a browser may be shared, and its storage outlives the files. */
export function storedFormOf(scene: Scene, scanOf: ScanLookup, meshOf?: MeshLookup): StoredScene {
  return {
    scan: neutralName(scanOf(scene.layers[0])),
    scene: anonymous(scene, scanOf, { meshOf, addresses: true }),
  };
}

export function storeScene(latest: StoredScene): void {
  const others = loadScenes().filter(({ scan }) => scan !== latest.scan);
  write(KEYS.scenes, [latest, ...others].slice(0, MOST_SCENES));
}

export function loadLimits(): InteractionLimits | undefined {
  return limitsSchema.safeParse(read(KEYS.limits), { jitless: true }).data;
}

export function storeLimits(limits: InteractionLimits): void {
  write(KEYS.limits, limits);
}

/** The bytes that the user allows a scan, if they have chosen. */
export function loadMemory(): number | undefined {
  return z.number().check(z.positive()).safeParse(read(KEYS.memory)).data;
}

export function storeMemory(bytes: number | undefined): void {
  write(KEYS.memory, bytes ?? null);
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
