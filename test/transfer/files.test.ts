import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseScene } from '../../src/scene/parse.ts';
import { writeOwnFormat } from '../../src/transfer/files/own-format.ts';
import { isTransferFile } from '../../src/transfer/files/recognise.ts';
import { writeVpJson } from '../../src/transfer/files/slicer-json.ts';
import { colorAt, opacityAt } from '../../src/transfer/transfer-function.ts';
import { InputError } from '../../src/volume/input-error.ts';
import { mutationOf } from '../formats/mutations.ts';
import { corpusPath, describeWithCorpus } from '../support/corpus.ts';
import { bytes } from '../support/open-files.ts';
import { OWN, PARAVIEW, RUST, VP, VP_JSON, XML, read, scalars, vpJson } from './files-samples.ts';

const SAMPLES = Object.entries({ VP, XML, VP_JSON, PARAVIEW, OWN });
const functionOf = async (content) => (await read(content))[0].transferFunction;
const paraView = (map) => JSON.stringify([{ Name: 'Map', ...map }]);
const farthest = (a, b) => Math.max(...a.flat().map((value, index) => Math.abs(value - b.flat()[index])));

function expectUsable({ transferFunction, shading, threshold, isoValues }) {
  expect(() =>
    parseScene({ layers: [{ source: 'scan', transferFunction, threshold, isoValues }], shading }),
  ).not.toThrow();
}

describe("Slicer's formats", () => {
  it.each(Object.entries({ VP, XML, VP_JSON }))('reads %s', async (_, text) => {
    expect((await read(text))[0]).toMatchObject(RUST);
  });

  it.each(
    Object.entries({
      'Windows line ends and a byte-order mark': `\uFEFF${VP.replaceAll('\n', '\r\n')}`,
      'UTF-16': Buffer.from(`\uFEFF${VP}`, 'utf16le'),
      'decimal commas': VP.replaceAll('.', ','),
      'tabs and blank lines': `\n${VP.replaceAll(' ', '\t').replaceAll('\n', ' \n\n')}`,
    }),
  )('reads a .vp file with %s', async (_, content) => {
    expect(await isTransferFile(new Blob([bytes(content)]))).toBe(true);
    expect((await read(content))[0]).toMatchObject(RUST);
  });

  it('names every preset of a list, and drops a gradient factor of one', async () => {
    const [rust, fog] = await read(XML);
    expect([rust.name, fog.name]).toEqual(['Rust', 'Fog #2']);
    expect(fog.transferFunction.gradientOpacity).toBeUndefined();
    expect(fog.shading.enabled).toBe(false);
  });

  it('sorts points, and keeps those at one value in their order as a step', async () => {
    const { opacity } = await functionOf(
      vpJson({ scalarOpacity: scalars([9, 1], [5, 0.75], [5, 0.25], [0, 0]) }),
    );
    expect(opacity).toEqual([
      [0, 0],
      [5, 0.75],
      [5, 0.25],
      [9, 1],
    ]);
  });

  it('reads greys, the unit distance, iso values and a disabled gradient', async () => {
    const component = {
      grayTransferFunction: scalars([0, 0.25], [9, 1]),
      scalarOpacity: scalars([0, 1]),
      gradientOpacity: scalars([0, 0], [5, 1]),
      disableGradientOpacity: true,
      scalarOpacityUnitDistance: 2.5,
    };
    const [look] = await read(vpJson(component, { isoSurfaceValues: [3, 7], interpolationType: 'nearest' }));
    expect(look.transferFunction).toEqual({
      color: [
        [0, 0.25, 0.25, 0.25],
        [9, 1, 1, 1],
      ],
      opacity: [[0, 1]],
      unitDistance: 2.5,
    });
    expect(look.isoValues).toEqual([3, 7]);
    expect(look.losses).toEqual([expect.stringMatching(/nearest/)]);
  });

  it('turns a midpoint into a knee and full sharpness into a step', async () => {
    const shaped = async (...shape) =>
      (await functionOf(vpJson({ scalarOpacity: scalars([0, 0, ...shape], [100, 1]) }))).opacity;
    expect(await shaped(0.25, 0)).toEqual([
      [0, 0],
      [25, 0.5],
      [100, 1],
    ]);
    expect(await shaped(0.4, 1)).toEqual([
      [0, 0],
      [40, 0],
      [40, 1],
      [100, 1],
    ]);
  });

  // From vtkPiecewiseFunction of VTK 9.7.
  it.each([
    [0.5, 0.5, [0.1, 0.1032, 0.276, 0.8288, 0.8989, 0.9]],
    [0.3, 0.2, [0.112, 0.3176, 0.7211, 0.8364, 0.8913, 0.8991]],
    [0.8, 0.9, [0.1, 0.1, 0.1001, 0.1039, 0.4317, 0.9]],
  ])('follows VTK with midpoint %s and sharpness %s', async (midpoint, sharpness, expected) => {
    const transfer = await functionOf(
      vpJson({ scalarOpacity: scalars([0, 0.1, midpoint, sharpness], [100, 0.9]) }),
    );
    expect(
      farthest(
        [10, 25, 45, 60, 79, 90].map((value) => opacityAt(transfer, value)),
        expected,
      ),
    ).toBeLessThan(0.003);
  });

  it('shapes colours as VTK does', async () => {
    const points = [
      { x: 0, color: [1, 0, 0.5], midpoint: 0.3, sharpness: 0.4 },
      { x: 100, color: [0, 1, 0.25] },
    ];
    const transfer = await functionOf(vpJson({ rgbTransferFunction: { points } }));
    const expected = [
      [0.9988, 0.0012, 0.4997],
      [0.8375, 0.1625, 0.4594],
      [0.1141, 0.8859, 0.2785],
    ];
    expect(
      farthest(
        [10, 25, 45].map((value) => colorAt(transfer, value)),
        expected,
      ),
    ).toBeLessThan(1 / 255);
  });
});

describe("ParaView's colour maps", () => {
  // From vtkColorTransferFunction of VTK 9.7, at 10, 30, 50 and 80.
  // prettier-ignore
  it.each([
    ['Lab', false, [[0.3678, 0.1951, 0.822], [0.5783, 0.1979, 0.6689], [0.7039, 0.2158, 0.5187], [0.8333, 0.2621, 0.2913]]],
    ['Diverging', false, [[0.4916, 0.4107, 1], [0.7713, 0.6924, 1], [1, 1, 1], [1, 0.6624, 0.4151]]],
    ['HSV', false, [[0.1, 0.49, 0.9], [0.1, 0.9, 0.73], [0.1, 0.9, 0.15], [0.9, 0.88, 0.1]]],
    ['HSV', true, [[0.19, 0.1, 0.9], [0.57, 0.1, 0.9], [0.9, 0.1, 0.85], [0.9, 0.1, 0.28]]],
    ['Step', false, [[0.9, 0.3, 0.1], [0.9, 0.3, 0.1], [0.9, 0.3, 0.1], [0.9, 0.3, 0.1]]],
  ])('blends in %s (wrapping: %s) as VTK does', async (ColorSpace, HSVWrap, expected) => {
    const transfer = await functionOf(paraView({ ColorSpace, HSVWrap, RGBPoints: [0, 0.1, 0.2, 0.9, 100, 0.9, 0.3, 0.1] }));
    expect(farthest([10, 30, 50, 80].map((value) => colorAt(transfer, value)), expected)).toBeLessThan(1.5 / 255);
  });

  it('puts no stripe between two like colours whose hues lie either side of a half turn', async () => {
    const transfer = await functionOf(
      paraView({ ColorSpace: 'Diverging', RGBPoints: [0, 0.1, 0.6, 0.56, 100, 0.1, 0.6, 0.52] }),
    );
    expect(farthest(colorAt(transfer, 50), [0.1, 0.6, 0.54])).toBeLessThan(0.02);
  });

  it('normalises colour and opacity each on its own, and leaves physical values alone', async () => {
    const Points = [0, 0, 0.5, 0, 0.5, 1, 0.5, 0];
    const [unit] = await read(paraView({ RGBPoints: [-1, 0, 0, 0, 0, 1, 0, 0, 1, 1, 1, 1], Points }));
    expect(unit).toMatchObject({
      isNormalised: true,
      transferFunction: {
        color: [
          [0, 0, 0, 0],
          [0.5, 1, 0, 0],
          [1, 1, 1, 1],
        ],
        opacity: [
          [0, 0],
          [1, 1],
        ],
      },
    });
    const [physical] = await read(paraView({ RGBPoints: [-200, 0, 0, 0, 800, 1, 1, 1] }));
    expect(physical).toMatchObject({
      isNormalised: false,
      transferFunction: {
        color: [
          [-200, 0, 0, 0],
          [800, 1, 1, 1],
        ],
      },
    });
  });

  it('thins a long table to the stops that matter', async () => {
    const RGBPoints = Array.from({ length: 257 }, (_, index) => [
      index,
      Math.min(index / 128, 1),
      0,
      0,
    ]).flat();
    expect((await functionOf(paraView({ RGBPoints }))).color).toEqual([
      [0, 0, 0, 0],
      [128, 1, 0, 0],
      [256, 1, 0, 0],
    ]);
  });

  it('says when it stands in for a colour space', async () => {
    const [look] = await read(paraView({ ColorSpace: 'Lab/CIEDE2000', RGBPoints: [0, 0, 0, 0, 1, 1, 1, 1] }));
    expect(look.losses).toEqual(['Its colours are blended in Lab, not in "Lab/CIEDE2000".']);
  });
});

describe('export', () => {
  const fraction = fc.double({ min: 0, max: 1, noNaN: true });
  const curve = (...levels) =>
    fc
      .array(
        fc.tuple(
          fc.integer({ min: -4000, max: 4000 }).map((value) => value / 8),
          ...levels,
        ),
        { minLength: 1, maxLength: 8 },
      )
      .map((points) => points.sort((a, b) => a[0] - b[0]));
  const functions = fc.record({
    color: curve(fraction, fraction, fraction),
    opacity: curve(fraction),
    unitDistance: fc.constantFrom(0.25, 1, 3),
  });

  it('gives back exactly what was written in our own format', () =>
    fc.assert(
      fc.asyncProperty(functions, fc.string(), async (transferFunction, name) => {
        const look = { name, mode: 'mida', gamma: 0.5, transferFunction, shading: RUST.shading };
        expect(await read(writeOwnFormat([look, look]))).toEqual([look, look]);
      }),
      { seed: 1, numRuns: 50 },
    ));

  it('gives back the same curves from .vp.json', () =>
    fc.assert(
      fc.asyncProperty(functions, async (written) => {
        const [{ transferFunction, shading }] = await read(writeVpJson(written, RUST.shading));
        expect(shading).toEqual(RUST.shading);
        expect(transferFunction.unitDistance).toBe(written.unitDistance);
        for (const part of ['color', 'opacity']) {
          expect(transferFunction[part]).toHaveLength(written[part].length);
          expect(farthest(transferFunction[part], written[part])).toBeLessThan(1e-5);
        }
      }),
      { seed: 1, numRuns: 50 },
    ));

  it("writes what Slicer's schema requires, and no two points at one value", () => {
    const text = writeVpJson(
      {
        ...RUST.transferFunction,
        opacity: [
          [5, 0],
          [5, 1],
        ],
      },
      RUST.shading,
    );
    const { '@schema': schema, volumeProperties } = JSON.parse(text);
    const [low, high] = volumeProperties[0].components[0].scalarOpacity.points;
    expect(schema).toMatch(/volume-property-schema-v1\.0\.0\.json#$/);
    expect(low).toEqual({ x: 5, y: 0, midpoint: 0.5, sharpness: 0 });
    expect(high.x).toBeGreaterThan(5);
  });
});

describe('bad input', () => {
  it.each([
    ['', /is empty/],
    ['<!doctype html><html></html>', /web page/],
    ['{"layers": []}', /not a transfer function/],
    [VP_JSON.slice(0, 90), /JSON is damaged or cut short/],
    [XML.slice(0, 200), /XML is damaged or cut short/],
    ['<MRML/>', /no <VolumeProperty>/],
    [VP.split('\n').slice(0, 7).join('\n'), /has 9 lines, but this has 7/],
    [VP.slice(0, -6), /colorTransfer announces 8 numbers, but has 7/],
    [VP.replace('6 -100 0', '5 0'), /scalarOpacity has 5 numbers, but each point takes 2/],
    [VP.replace('0.75', 'high'), /scalarOpacity holds "high", which is not a number/],
    [VP.replace('0.6', '-0.6'), /diffuse must not be negative/],
    [
      XML.replace('4 0 1 1 1', '4 0 255 255 255'),
      /"Fog #2": The colorTransfer holds 255, where a number from 0 to 1/,
    ],
    [
      VP_JSON.replace('"y":0.5', '"y":"0.5"'),
      /"volumeProperties\[0\].components\[0\].scalarOpacity.points\[1\].y" is not valid: expected number/,
    ],
    [vpJson({ shade: true }), /neither colour nor opacity/],
    [paraView({ IndexedColors: [1, 0, 0] }), /Colours for categories/],
    [paraView({ RGBPoints: [0, 0, 0, 0, 1e300, 1, 1, 1] }), /too large/],
    [OWN.replace('"version":1', '"version":2'), /"version" is 2.*Update Voxlume/],
    [OWN.replace('threshold', 'treshold'), /"presets\[0\]" is not valid: Unrecognized key: "treshold"/],
  ])('names the file and the cause (%#)', async (text, cause) => {
    const error = await read(text).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^look\.dat: /);
    expect(error.message).toMatch(cause);
  });

  it.each(SAMPLES)('gives usable looks or a foreseen error for damaged %s', (_, text) =>
    fc.assert(
      fc.asyncProperty(mutationOf(bytes(text)), async (damaged) => {
        const result = await read(damaged).catch((error) => error);
        if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
        else result.forEach(expectUsable);
      }),
      { seed: 1, numRuns: Number(process.env.VOXLUME_MUTATIONS ?? 200), endOnFailure: true },
    ),
  );

  it('tells transfer functions from scans, scenes and tables', async () => {
    const recognised = (text) => isTransferFile(new Blob([text]));
    for (const [, text] of SAMPLES) expect(await recognised(text)).toBe(true);
    const others = [
      'NRRD0004\n',
      '{"layers":[{"source":"a"}]}',
      '<VTKFile/>',
      '1\n0\n1\n1\n0\n0\n1\n1\n0\n',
      '1 liver 200 0 0 255\n',
      '',
    ];
    for (const text of others) expect(await recognised(text)).toBe(false);
  });
});

describeWithCorpus("Slicer's and ParaView's own files", () => {
  it.each([
    ['slicer.vp', 1],
    ['slicer-presets.xml', 31],
    ['paraview-colormaps.json', 124],
  ])('reads %s', async (name, count) => {
    const content = readFileSync(corpusPath(`presets/${name}`));
    expect(await isTransferFile(new Blob([content]))).toBe(true);
    const looks = await read(content);
    expect(looks).toHaveLength(count);
    looks.forEach(expectUsable);
  });
});
