import { workDone } from '../../gpu/waiting.ts';

/** Work on the GPU that can be queued a few slices at a time, in order. */
export interface Stage {
  readonly slices: number;
  queue(from: number, to: number): void;
}

/** Slices get dear at once where the anatomy begins, so cheap ones are trusted only this far. */
const MOST_GROWTH = 2;
const MOST_SHARE = 1 / 16;

/** A part of the light volume in the making. It remembers how far it has come, so a change that spares it loses nothing. */
export class Build<Result extends GPUBuffer | GPUTexture> {
  readonly result: Result;
  readonly #stages: Stage[];
  readonly #scratch: readonly (GPUBuffer | GPUTexture)[];
  #done = 0;

  /** `scratch` is destroyed as soon as the last stage has been queued. */
  constructor(result: Result, stages: readonly Stage[], scratch: readonly (GPUBuffer | GPUTexture)[] = []) {
    this.result = result;
    this.#stages = stages.filter(({ slices }) => slices > 0);
    this.#scratch = scratch;
  }

  get isFinished(): boolean {
    return this.#stages.length === 0;
  }

  /** Queues all that is left at once. */
  finish(): void {
    while (!this.isFinished) this.#advance(Infinity);
  }

  /** Does what is left in submissions of about `milliseconds`, and yields after each how much of the picture is done. */
  async *inSlices(device: GPUDevice, milliseconds: number): AsyncGenerator<0> {
    for (let slices = 1; !this.isFinished;) {
      const start = performance.now();
      const taken = Math.max(Math.min(slices, MOST_SHARE * this.#stages[0].slices), 1);
      this.#advance(Math.floor(taken));
      await workDone(device);
      const growth = Math.min(milliseconds / (performance.now() - start), MOST_GROWTH);
      slices = this.#done === 0 ? 1 : taken * growth;
      yield 0;
    }
  }

  destroy(): void {
    for (const resource of [this.result, ...this.#scratch]) resource.destroy();
  }

  #advance(slices: number): void {
    const [stage] = this.#stages;
    const to = Math.min(this.#done + slices, stage.slices);
    stage.queue(this.#done, to);
    this.#done = to % stage.slices;
    if (to === stage.slices) this.#stages.shift();
    if (this.isFinished) for (const resource of this.#scratch) resource.destroy();
  }
}

/** A build for each level of cells, begun when it is first asked for. */
export class Builds<Result extends GPUBuffer | GPUTexture> {
  readonly #begin: (level: number) => Build<Result>;
  readonly #begun = new Map<number, Build<Result>>();

  constructor(begin: (level: number) => Build<Result>) {
    this.#begin = begin;
  }

  /** The finest level that is finished, or Infinity. */
  get finest(): number {
    return Math.min(...[...this.#begun].flatMap(([level, { isFinished }]) => (isFinished ? [level] : [])));
  }

  at(level: number): Build<Result> {
    const build = this.#begun.get(level) ?? this.#begin(level);
    this.#begun.set(level, build);
    return build;
  }

  destroy(): void {
    for (const build of this.#begun.values()) build.destroy();
  }
}
