import type { IconNode } from 'lucide';
import { button, element, icon } from './dom.ts';

export interface MenuItem {
  readonly label: string;
  readonly shape: IconNode;
  run(): void;
}

const STEPS: Partial<Record<string, number>> = { ArrowDown: 1, ArrowUp: -1 };
const MARGIN = 4;

/** A button that opens a list of actions, which is asked for each time. */
export function menuButton(
  label: string,
  { shape, className }: { shape: IconNode; className?: string },
  itemsOf: () => readonly MenuItem[],
): HTMLElement {
  const menu = element('div', { className: 'menu', popover: 'auto', role: 'menu' });
  const entryOf = (item: MenuItem): HTMLElement =>
    button(
      item.label,
      () => {
        menu.hidePopover();
        item.run();
      },
      { shape: item.shape, className: 'quiet', role: 'menuitem' },
    );

  const trigger = element(
    'button',
    { className: className ?? '', ariaLabel: label, ariaHasPopup: 'menu', popoverTargetElement: menu },
    icon(shape),
    element('span', {}, label),
  );
  menu.addEventListener('beforetoggle', ({ newState }) => {
    if (newState !== 'open') return;
    menu.replaceChildren(...itemsOf().map(entryOf));
    (menu.firstElementChild as HTMLElement).autofocus = true;
    // It opens towards the middle of the window, where there is room.
    const { left, right, top, bottom } = trigger.getBoundingClientRect();
    const [isLow, isRight] = [top > innerHeight / 2, left > innerWidth / 2];
    menu.style.inset = [
      !isLow && bottom + MARGIN,
      isRight && innerWidth - right,
      isLow && innerHeight - top + MARGIN,
      !isRight && left,
    ]
      .map((distance) => (distance === false ? 'auto' : `${distance}px`))
      .join(' ');
  });
  menu.addEventListener('keydown', (event) => {
    const step = STEPS[event.key];
    if (event.key === 'Tab') menu.hidePopover();
    if (!step) return;
    event.preventDefault();
    const entries = [...menu.querySelectorAll('button')];
    entries.at((entries.findIndex((entry) => entry === event.target) + step) % entries.length)?.focus();
  });
  return element('div', { className: 'menu-holder' }, trigger, menu);
}
