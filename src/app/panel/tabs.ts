import { element } from '../dom.ts';

export interface Tab {
  readonly title: string;
  /** Called when the tab is first shown. */
  fill(page: HTMLElement): void;
}

const STEPS: Partial<Record<string, number>> = { ArrowRight: 1, ArrowLeft: -1 };

/** A row of tabs, and after it their pages. The first is shown. */
export function tabbed(tabs: readonly Tab[]): HTMLElement[] {
  const pages = tabs.map(({ title }, index) =>
    element('div', { id: `page-${index}`, className: 'tab-page', role: 'tabpanel', ariaLabel: title }),
  );
  const filled = new Set<number>();
  function show(shown: number): void {
    handles.forEach((handle, index) => {
      handle.ariaSelected = String(index === shown);
      handle.tabIndex = index === shown ? 0 : -1;
      pages[index].hidden = index !== shown;
    });
    if (!filled.has(shown)) tabs[shown].fill(pages[shown]);
    filled.add(shown);
  }
  const handles = tabs.map(({ title }, index) => {
    const onkeydown = ({ key }: KeyboardEvent): void => {
      const step = STEPS[key];
      if (!step) return;
      const next = (index + step + tabs.length) % tabs.length;
      show(next);
      handles[next].focus();
    };
    const handle = element(
      'button',
      { type: 'button', role: 'tab', onclick: () => show(index), onkeydown },
      title,
    );
    handle.setAttribute('aria-controls', pages[index].id);
    return handle;
  });
  show(0);
  return [
    element('div', { className: 'tabs', role: 'tablist', ariaLabel: 'Settings' }, ...handles),
    ...pages,
  ];
}
