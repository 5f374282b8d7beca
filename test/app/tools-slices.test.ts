import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { centreOn, resetViews, viewFrom } from '../../src/app/tools/geometry/cameras.ts';
import {
  crosshairOf,
  jumpCrosshair,
  moveCrosshair,
  nudgeCrosshair,
  scrollSlice,
} from '../../src/app/tools/geometry/crosshair.ts';
import { SIDES, letterOf, lettersOf } from '../../src/app/tools/geometry/directions.ts';
import { sliceMembership } from '../../src/app/tools/geometry/measurements.ts';
import { isSlice, onScreen } from '../../src/app/tools/geometry/pane.ts';
import {
  alignmentOf,
  conventionOf,
  sliceTitleOf,
  withAlignment,
  withConvention,
  withSliceSettings,
  withSlices,
  withoutSlices,
} from '../../src/app/tools/geometry/slices.ts';
import { stackOf } from '../../src/app/tools/geometry/stack.ts';
import { axesOf, withCamera, zoom } from '../../src/scene/camera.ts';
import { invert, rotate, transformPoint } from '../../src/volume/geometry.ts';
import { phantom, spaced } from '../support/phantoms.ts';
import { near, stageOf } from './tools-support.ts';

/** Voxel centres at x = -4..4, y = -8..8 and z = -10..10, 1, 2 and 5 mm apart. */
const block = (options = {}) =>
  phantom(() => 1, { dimensions: [9, 9, 5], axes: spaced(1, 2, 5), ...options });

function sliced(volume = block(), rest = {}) {
  const stage = stageOf({ layers: [{ source: volume }], ...rest });
  return stage.edit((scene) => withSlices(scene, stage));
}

/** The letters at the right and top edges of each slice. */
const edgesOf = ({ panes }) =>
  panes.filter(isSlice).map(({ camera, isOriented }) => {
    const { right, up } = axesOf(camera);
    return `${lettersOf(right, isOriented)} ${lettersOf(up, isOriented)}`;
  });

const number = (min, max) => fc.double({ min, max, noNaN: true });

describe('slices', () => {
  it('stand beside the first 3D view, and leave it as it was', () => {
    const stage = sliced(block(), { views: [{ mode: 'slice' }, { mode: 'mip' }] });
    expect(stage.views.map(({ mode }) => mode)).toEqual(['mip', 'slice', 'slice', 'slice']);
    expect(stage.views.slice(1).map(sliceTitleOf)).toEqual(['Axial', 'Coronal', 'Sagittal']);
    expect(stage.scene.layout).toBe('main-and-side');
    stage.edit(withoutSlices);
    expect(stage.scene).toMatchObject({ views: [{ mode: 'mip' }] });
    expect(stage.scene.layout).toBeUndefined();
  });

  it('leave a 3D view when they were all that there was', () => {
    const stage = stageOf({ layers: [{ source: block() }], views: [{ mode: 'slice' }] }).edit(withoutSlices);
    expect(stage.views.map(({ mode }) => mode)).toEqual(['composite']);
  });

  it('are radiological however the voxels are stored', () => {
    const order = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
    const signs = fc.array(fc.constantFrom(1, -1), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(order, signs, (axes, flips) => {
        const stage = sliced(block({ axes: axes.map((axis, at) => spaced(flips[at] * (at + 1))[axis]) }));
        expect(edgesOf(stage)).toEqual(['L A', 'L S', 'P S']);
        const [, axial, coronal] = stage.panes;
        for (const pane of [axial, coronal])
          expect(onScreen(pane, [3, 0, 0]).x).toBeLessThan(onScreen(pane, [-3, 0, 0]).x);
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  it('turn round for the neurological convention, keeping the crosshair and the sagittal slice', () => {
    const stage = sliced().edit((scene, panes) => moveCrosshair(scene, panes, [2, 4, 5]));
    const before = stage.scene;
    stage.edit((scene, panes) => withConvention(scene, panes, 'neurological'));
    expect(edgesOf(stage)).toEqual(['R A', 'R S', 'P S']);
    expect(stage.panes.slice(1).map(conventionOf)).toEqual(['neurological', 'neurological', undefined]);
    expect(crosshairOf(stage.panes)).toEqual(near([2, 4, 5]));
    expect(stage.scene.views[3]).toEqual(before.views[3]);
  });

  it('name axes, and no convention, if the file has no orientation', () => {
    const stage = sliced(block({ oriented: false }));
    expect(edgesOf(stage)).toEqual(['+X −Y', '+X +Z', '+Y +Z']);
    expect(stage.views.slice(1).map(sliceTitleOf)).toEqual(['XY', 'XZ', 'YZ']);
    expect(stage.panes.map(conventionOf)).toEqual([undefined, undefined, undefined, undefined]);
    expect(SIDES.map((side) => letterOf(side, false))).toEqual(['+X', '−X', '+Y', '−Y', '+Z', '−Z']);
  });

  it('follow a tilted gantry, or the axes if asked', () => {
    const [sin, cos] = [Math.sin(0.4), Math.cos(0.4)];
    const stage = sliced(
      block({
        axes: [
          [1, 0, 0],
          [0, cos, sin],
          [0, 0, 5],
        ],
      }),
    );
    expect(stage.panes[1].plane.normal).toEqual(near([0, -sin, cos]));
    expect(stackOf(stage.views[1].scans, stage.panes[1].plane.normal)).toMatchObject({
      count: 5,
      step: expect.closeTo(5 * cos),
    });
    expect(edgesOf(stage)[0]).toBe('L AS');
    expect(alignmentOf(stage.panes.slice(1))).toBe('scan');

    stage.edit((scene, panes) => withConvention(scene, panes, 'neurological'));
    stage.edit((scene, panes) => withAlignment(scene, panes, 'world'));
    expect(edgesOf(stage)).toEqual(['R A', 'R S', 'P S']);
    expect(alignmentOf(stage.panes.slice(1))).toBe('world');
    expect(alignmentOf(sliced().panes.slice(1))).toBeUndefined();
  });

  it('hold what lies within half a step, or within the slab', () => {
    const stage = sliced();
    const heights = () => [2.4, 2.6, -5.9, 6.1].map((z) => sliceMembership(stage.panes[1])([0, 0, z]));
    expect(heights()).toEqual([true, false, false, false]);
    stage.edit((scene) => withSliceSettings(scene, { thickness: 12 }));
    expect(heights()).toEqual([true, true, true, false]);
    expect(stage.scene.views[0].slice).toBeUndefined();
  });
});

describe('the crosshair', () => {
  it('lands on the nearest voxel centre of any rotated grid', () => {
    const index = fc
      .tuple(number(-3, 11), number(-3, 11), number(-3, 7))
      .filter((parts) => parts.every((part) => Math.abs(Math.abs(part % 1) - 0.5) > 0.01));
    fc.assert(
      fc.property(number(-3, 3), index, (angle, wanted) => {
        const volume = block({
          axes: spaced(1, 2, 5).map((axis) => rotate(axis, [1, 2, 3], angle)),
          centre: [30, -7, 900],
        });
        const position = transformPoint(volume.worldFromVoxel, wanted);
        const { panes } = sliced(volume).edit((scene, panes) => moveCrosshair(scene, panes, position));
        const voxel = wanted.map((part, axis) =>
          Math.min(Math.max(Math.round(part), 0), volume.dimensions[axis] - 1),
        );
        expect(transformPoint(invert(volume.worldFromVoxel), crosshairOf(panes))).toEqual(near(voxel, 4));
      }),
      { seed: 2, numRuns: 40 },
    );
  });

  it('leaves alone the slices that it does not move', () => {
    const { scene, panes } = sliced();
    expect(moveCrosshair(scene, panes, [3, 4, 0]).views[1]).toBe(scene.views[1]);
    expect(moveCrosshair(scene, panes, [0.2, 0.3, 1])).toBe(scene);
  });

  it('scrolls a voxel at a time and stops at the ends', () => {
    const stage = sliced();
    const scroll = (view, count) =>
      crosshairOf(
        stage.edit((scene, panes) => scrollSlice(scene, panes, view, (place) => place + count)).panes,
      );
    expect(scroll(1, 1)).toEqual(near([0, 0, 5]));
    expect(scroll(2, -2)).toEqual(near([0, -4, 5]));
    expect(scroll(3, Infinity)).toEqual(near([4, -4, 5]));
    expect(scroll(1, -100)).toEqual(near([4, -4, -10]));
  });

  it('scrolls on through a second layer that reaches further', () => {
    const stage = stageOf({ layers: [{ source: block() }, { source: block({ centre: [0, 0, 20] }) }] });
    expect(stackOf(stage.views[0].scans, [0, 0, 1])).toMatchObject({ first: -10, step: 5, count: 9 });
  });

  it('scrolls a slice that gives no plane of its own', () => {
    const camera = { position: [0, 0, -100], target: [0, 0, 0], up: [0, 1, 0] };
    const stage = stageOf({ layers: [{ source: block() }], views: [{ mode: 'slice' }], camera });
    stage.edit((scene, panes) => scrollSlice(scene, panes, 0, (place) => place + 1));
    expect(stage.panes[0].plane.origin).toEqual(near([0, 0, 5]));
  });

  it('is nudged the way the arrow points on screen', () => {
    const stage = sliced();
    for (const arrow of [
      { x: 1, y: 0 },
      { x: 0, y: -1 },
    ])
      stage.edit((scene, panes) => nudgeCrosshair(scene, panes, panes[1], arrow));
    expect(crosshairOf(stage.panes)).toEqual(near([-1, 2, 0]));
  });

  it('is brought into sight in a magnified slice when it jumps', () => {
    const stage = sliced().edit((scene, panes) => withCamera(scene, 1, zoom(panes[1].camera, 10)));
    const coronal = stage.scene.views[2].camera;
    stage.edit((scene, panes) => jumpCrosshair(scene, panes, [4, 8, 5]));
    expect(onScreen(stage.panes[1], [4, 8, 5])).toEqual({ x: expect.closeTo(750), y: expect.closeTo(100) });
    expect(stage.scene.views[2].camera).toEqual(coronal);
  });
});

describe('cameras', () => {
  it.each([
    ['R', [-1, 0, 0], 'A S'],
    ['L', [1, 0, 0], 'P S'],
    ['A', [0, -1, 0], 'L S'],
    ['P', [0, 1, 0], 'R S'],
    ['S', [0, 0, -1], 'R A'],
    ['I', [0, 0, 1], 'L A'],
  ])('look from %s, and then from the far side', (letter, direction, edges) => {
    const side = SIDES.find((other) => letterOf(other, true) === letter);
    const stage = sliced(block(), { camera: { fov: 40, target: [1, 2, 3] } });
    const look = () => stage.edit((scene, panes) => viewFrom(scene, panes[0], side)).panes[0].camera;
    const camera = look();
    const { right, up, forward } = axesOf(camera);
    expect(forward).toEqual(near(direction));
    expect(`${lettersOf(right, true)} ${lettersOf(up, true)}`).toBe(edges);
    expect(camera).toMatchObject({ projection: 'perspective', fov: 40, target: [1, 2, 3] });
    expect(axesOf(look()).forward).toEqual(near(side.direction));
  });

  it('are reset, but for the projection and the convention', () => {
    const stage = sliced(block(), { camera: { projection: 'perspective' } });
    stage.edit((scene, panes) => withConvention(scene, panes, 'neurological'));
    const before = stage.panes.map(({ camera }) => camera);
    for (const view of [0, 1])
      stage.edit((scene, panes) =>
        centreOn(scene, { ...panes[view], camera: zoom(panes[view].camera, 3) }, [3, 3, 0]),
      );
    stage.edit(resetViews).panes.forEach(({ camera }, view) => {
      expect(camera.position).toEqual(near(before[view].position));
      expect(camera).toMatchObject({
        projection: before[view].projection,
        height: expect.closeTo(before[view].height),
      });
    });
  });
});
