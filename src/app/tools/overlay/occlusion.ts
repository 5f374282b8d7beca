import type { Point } from '../../../scene/layout.ts';
import { project } from '../../../scene/projection.ts';
import type { Vec3 } from '../../../volume/geometry.ts';
import { voxelSide } from '../../../volume/scan.ts';
import { type Pane, pixelSizeAt } from '../geometry/pane.ts';
import { latestOnly } from '../latest.ts';
import type { ToolState } from '../tool-state.ts';

/** In voxels, or in pixels where those are larger. A point on a surface must not be hidden by it. */
const TOLERANCE = 1.5;

interface Question {
  readonly pane: Pane;
  readonly positions: readonly Vec3[];
}

interface Round {
  readonly questions: ReadonlyMap<string, Question>;
  readonly panes: readonly Pane[];
}

/** Finds out at rest which positions lie behind what a view shows. Until then the last answers stand. */
export class Occlusion {
  readonly #state: ToolState;
  readonly #onAnswer: () => void;
  #questions = new Map<string, Question>();
  #answers = new Map<string, readonly boolean[]>();
  #answeredFor?: readonly Pane[];

  constructor(state: ToolState, onAnswer: () => void) {
    this.#state = state;
    this.#onAnswer = onAnswer;
  }

  /** `name` tells the lines of one view apart. */
  hiddenAmong(pane: Pane, name: string, positions: readonly Vec3[]): readonly boolean[] {
    const key = `${pane.index} ${name}`;
    this.#questions.set(key, { pane, positions });
    const answer = this.#answers.get(key);
    return answer?.length === positions.length ? answer : positions.map(() => false);
  }

  /** Call it after each drawing, when every question has been asked. */
  refresh(): void {
    const questions = this.#questions;
    this.#questions = new Map();
    const { panes } = this.#state;
    if (questions.size === 0) this.#answers.clear();
    else if (panes !== this.#answeredFor) this.#answer({ questions, panes });
  }

  readonly #answer = latestOnly<Round>(async ({ questions, panes }) => {
    await this.#state.workbench.viewer.settled();
    const answers = new Map<string, readonly boolean[]>();
    for (const pane of panes) {
      if (panes !== this.#state.panes || panes === this.#answeredFor) return;
      const asked = [...questions].filter(([, question]) => question.pane === pane);
      if (asked.length === 0) continue;
      const hidden = await findHidden(
        pane,
        asked.flatMap(([, { positions }]) => positions),
        (points) => this.#state.pick(pane, points),
      );
      for (const [key, { positions }] of asked) answers.set(key, hidden.splice(0, positions.length));
    }
    this.#answers = answers;
    this.#answeredFor = panes;
    this.#onAnswer();
  });
}

/** Which of the positions lie behind what the view shows. `pick` looks through points of that view. */
export async function findHidden(
  pane: Pane,
  positions: readonly Vec3[],
  pick: (points: readonly Point[]) => ReturnType<ToolState['pick']>,
): Promise<boolean[]> {
  const { camera, frame, view } = pane;
  const points = positions.map((position) => project(camera, frame, position));
  const sights = await pick(points.map((point) => (point.depth > 0 ? point : frame)));
  const voxel = voxelSide(view.scans[0].volume);
  return sights.map((sight, index) => {
    const margin = TOLERANCE * Math.max(voxel, pixelSizeAt(pane, positions[index]));
    return sight !== undefined && project(camera, frame, sight.position).depth < points[index].depth - margin;
  });
}
