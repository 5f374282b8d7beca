import { Eye, EyeOff } from 'lucide';
import { iconButton, relabel } from '../dom.ts';
import type { Binding, Form } from '../form.ts';

export function visibilityButton(form: Form, name: () => string, visible: Binding<boolean>): HTMLElement {
  const eye = iconButton(Eye, '', () => visible.set(!visible.get()));
  form.watch(() =>
    visible.get() ? relabel(eye, Eye, `Hide ${name()}`) : relabel(eye, EyeOff, `Show ${name()}`),
  );
  return eye;
}
