import type { PictureOptions } from '../../render/render-picture.ts';
import { actions, showDialog } from '../dialog.ts';
import { type Child, element } from '../dom.ts';
import { Form } from '../form.ts';
import { Progress } from '../progress.ts';
import type { Mark } from '../tools/overlay/still.ts';
import type { Workbench } from '../workbench.ts';
import { marksOffered } from './marks.ts';
import { type Subject, subjectOf } from './subject.ts';
import './export-dialog.css';

export interface Job extends Required<PictureOptions> {
  /** Says what is being done, when there is no share to report. */
  announce(stage: string): void;
}

/** What the dialogs for pictures and videos share: the choice of views and size, and a job to watch or cancel. */
export class ExportDialog {
  readonly form = new Form();
  readonly #workbench: Workbench;
  readonly #progress = new Progress(() => this.#job?.abort());
  readonly #fault = element('p', { className: 'error', role: 'alert', hidden: true });
  readonly #controls = element('fieldset', { className: 'stack' });
  readonly #marks = new Set<Mark>(['letters']);
  #dialog?: HTMLDialogElement;
  #job?: AbortController;
  #only?: number;
  #hasCaptions: boolean;

  constructor(workbench: Workbench) {
    this.#workbench = workbench;
    this.#hasCaptions = workbench.viewer.views.length > 1;
  }

  get subject(): Subject {
    const subject = subjectOf(this.#workbench.viewer, this.#only);
    return { ...subject, captions: this.#hasCaptions ? subject.captions : [], marks: [...this.#marks] };
  }

  show(title: string, settings: readonly Child[], buttons: readonly Child[]): void {
    const { viewer } = this.#workbench;
    const { captions } = subjectOf(viewer);
    const views =
      captions.length > 1 &&
      this.form.select('Views', { get: () => this.#only, set: (only) => (this.#only = only) }, [
        [undefined, 'All, as on the screen'],
        ...captions.map((caption, index) => [index, `${index + 1}: ${caption}`] as const),
      ]);
    this.#controls.append(
      element(
        'div',
        { className: 'stack' },
        views,
        ...settings,
        this.form.keyed(
          () => [this.#only],
          (form) => [this.#markChoices(form)],
        ),
      ),
      actions(...buttons),
    );
    this.#dialog = showDialog(title, this.#controls, this.#fault, this.#progress.element);
    // A scan that was still being read may bring other views.
    const stop = viewer.on('change', () => viewer.views.length !== captions.length && this.#dialog?.close());
    this.#dialog.addEventListener('close', () => {
      stop();
      this.#job?.abort();
    });
  }

  #markChoices(form: Form): HTMLElement {
    return element(
      'div',
      { className: 'export-marks' },
      form.checkbox('Captions', {
        get: () => this.#hasCaptions,
        set: (value) => (this.#hasCaptions = value),
      }),
      ...marksOffered(this.subject.scene).map(([mark, label]) =>
        form.checkbox(label, {
          get: () => this.#marks.has(mark),
          set: (isOn) => (isOn ? this.#marks.add(mark) : this.#marks.delete(mark)),
        }),
      ),
    );
  }

  /** Closes the dialog when the task has succeeded. Otherwise it stays, with its settings. */
  run(task: (job: Job) => Promise<void>): void {
    const job = (this.#job = new AbortController());
    const { signal } = job;
    this.#controls.disabled = true;
    this.#fault.hidden = true;
    this.#progress.show('Drawing');
    this.#progress.element.querySelector('button')?.focus();
    task({
      signal,
      onProgress: (fraction) => this.#progress.show('Drawing', fraction),
      announce: (stage) => this.#progress.show(stage),
    })
      .then(
        () => this.#dialog?.close(),
        (error: unknown) => {
          this.#fault.hidden = signal.aborted;
          this.#fault.textContent = error instanceof Error ? error.message : String(error);
        },
      )
      .finally(() => {
        // A refused clipboard leaves the drawing running.
        job.abort();
        this.#controls.disabled = false;
        this.#progress.hide();
      });
  }
}
