import type { Camera } from '../src/scene/camera.ts';
import type { Scene } from '../src/scene/schema.ts';
import type { Shading } from '../src/transfer/look.ts';
import type { TransferFunction } from '../src/transfer/transfer-function.ts';
import type { Vec3 } from '../src/volume/geometry.ts';
import type { Volume } from '../src/volume/volume.ts';

/** Bare voxels in a file, which every renderer reads. The path is also its address on the server. */
export interface StoredVolume extends Pick<Volume, 'dimensions' | 'worldFromVoxel' | 'slope' | 'intercept'> {
  readonly path: string;
  readonly bits: 8 | 16;
}

export interface VoxlumeSetup {
  readonly size: number;
  /** Its sources are the volumes' paths. */
  readonly scene: Scene;
  readonly volumes: readonly StoredVolume[];
}

/** A scene in VTK's terms. */
export interface PeerSetup {
  readonly size: number;
  readonly volume: StoredVolume;
  readonly spacing: Vec3;
  /** The unit vector of each voxel axis. */
  readonly axes: readonly Vec3[];
  readonly origin: Vec3;
  readonly mode: 'composite' | 'mip';
  /** Over stored values. */
  readonly transferFunction: TransferFunction;
  readonly shading: Shading;
  readonly step: number;
}

export interface Drawer<Setup> {
  open(setup: Setup): Promise<void>;
  /** The milliseconds from the change of camera until the finished pixels have been read back. */
  draw(camera: Camera): Promise<number>;
  /** Of the last frame: RGBA, rows from the top. */
  pixels(): Promise<Uint8Array>;
}

export interface Parser {
  /** The milliseconds from a .nii.gz file in memory to a volume that is ready to draw. */
  parse(path: string): Promise<number>;
}

export interface VoxlumePage extends Drawer<VoxlumeSetup>, Parser {
  adapter(): Promise<string>;
  setStep(distance: number): Promise<void>;
  readsPerRay(camera: Camera): Promise<number>;
}

export interface PeersPage extends Drawer<PeerSetup>, Parser {}
