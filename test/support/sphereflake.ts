/**
 * A sphereflake in a cube of `side` voxels, in closed form: a ball with one of half its size on each of its six sides, and so on
 * down to single voxels. Each ball has shells that halve towards one bright voxel at its centre. The six arms differ in value, so
 * that a mirrored or transposed copy is not equal.
 *
 * Gives the value, 0 to 255, of voxel i, j, k of the level whose voxels are `factor` of the finest ones wide.
 */
export function sphereflake(side: number, factor: number, i: number, j: number, k: number): number {
  const offset = (factor - 1) / 2 - side / 2;
  let x = i * factor + offset;
  let y = j * factor + offset;
  let z = k * factor + offset;
  let value = 0;
  let shade = 100;
  for (let reach = side / 4; reach >= factor / 2 && reach >= 1; reach /= 2) {
    const ax = Math.abs(x);
    const ay = Math.abs(y);
    const az = Math.abs(z);
    if (ax + ay + az > 2 * (reach + factor)) break;
    const distance = Math.sqrt(x * x + y * y + z * z);
    const cover = ((reach === 1 ? 0.5 : (reach * 2) / 3) - distance) / factor + 0.5;
    if (cover >= 1) return distance === 0 ? 255 : shade + 24 * (Math.clz32(distance) & 1);
    value = Math.max(value, Math.round(cover * shade));

    const axis = ax >= ay && ax >= az ? 0 : ay >= az ? 1 : 2;
    const step = (axis === 0 ? x : axis === 1 ? y : z) < 0 ? -reach : reach;
    if (axis === 0) x -= step;
    else if (axis === 1) y -= step;
    else z -= step;
    shade += reach === side / 4 ? 10 + 6 * axis + (step < 0 ? 3 : 0) : 10;
  }
  return value;
}
