import type * as z from 'zod/mini';
import { InputError } from '../volume/input-error.ts';
import { SCENE_VERSION, type Scene, sceneSchema } from './schema.ts';

type Issue = z.core.$ZodIssue;

/** Checks a value from outside. The error names the first field that is wrong. */
export function parseScene(value: unknown): Scene {
  const version = (value as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > SCENE_VERSION) {
    throw new InputError(
      `The scene's "version" is ${version}, but this Voxlume reads up to ${SCENE_VERSION}. Update Voxlume to open it.`,
    );
  }
  const result = sceneSchema.safeParse(value, { jitless: true, error: describe });
  if (result.success) {
    // It may be a path on the author's machine, which must not travel on in pictures and links.
    delete result.data.$schema;
    return result.data;
  }
  const { path, message } = mostTelling(result.error.issues[0]);
  const field = path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .slice(1);
  throw new InputError(field ? `The scene's "${field}" ${message}.` : `The scene ${message}.`);
}

export function parseSceneText(text: string): Scene {
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new InputError(`The scene is not valid JSON: ${(error as SyntaxError).message}`);
  }
  return parseScene(value);
}

/** Of a field's alternatives, the one that the value came closest to says the most. */
function mostTelling(issue: Issue): Pick<Issue, 'path' | 'message'> {
  if (issue.code !== 'invalid_union') return issue;
  const firsts = issue.errors.map(([first]) => first);
  const closest = firsts.find(({ code, path }) => code !== 'invalid_type' || path.length > 0);
  if (!closest) return { path: issue.path, message: firsts.map(({ message }) => message).join(' or ') };
  const { path, message } = mostTelling(closest);
  return { path: [...issue.path, ...path], message };
}

const TYPE_NAMES: Partial<Record<string, string>> = {
  int: 'a whole number',
  array: 'a list',
  tuple: 'a list',
  object: 'an object',
  string: 'text',
  boolean: 'true or false',
};

function describe(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined
        ? 'is missing'
        : `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
    case 'invalid_value':
      return `must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.map((value) => JSON.stringify(value)).join(', ')}`;
    case 'unrecognized_keys':
      return `has no field "${issue.keys[0]}"`;
    case 'too_small':
      return describeBound(issue.origin, issue.inclusive ? 'at least' : 'more than', issue.minimum);
    case 'too_big':
      return describeBound(issue.origin, issue.inclusive ? 'at most' : 'less than', issue.maximum);
    default:
      return 'is not valid';
  }
}

function describeBound(origin: string, relation: string, bound: number | bigint): string {
  if (origin === 'string') return 'must not be empty';
  const limit = `${relation} ${Number(bound)}`;
  return origin === 'array' ? `must have ${limit} ${bound === 1 ? 'entry' : 'entries'}` : `must be ${limit}`;
}
