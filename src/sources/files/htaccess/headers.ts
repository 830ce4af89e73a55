// Supports the simple uses of the Header directive: a fixed value and no condition.
import { textAsBytes } from './patterns.js';
import { splitArguments, type Directive } from './syntax.js';

export interface HeaderRule {
  /** True if the header is also sent with errors and redirects. */
  isAlways: boolean;
  action: string;
  /** In lower case. */
  name: string;
  value: string;
}

/** Apache keeps two header tables: one for every response, and one for successful responses only. */
export type ResponseHeaders = Record<'always' | 'onSuccess', Record<string, string[]>>;

/** Returns undefined for an unsupported use of the directive. */
export function readHeader(directive: Directive): HeaderRule | undefined {
  const words = splitArguments(directive);
  const table = /^(always|onsuccess)$/i.test(words[0] ?? '') ? words.shift() : undefined;
  const [written = '', name = '', value = ''] = words;
  const action = written.toLowerCase();
  const isPlain =
    /^(set|append|merge|add|unset)$/.test(action) &&
    words.length === (action === 'unset' ? 2 : 3) &&
    /^[\w!#$&'*+.^`|~-]+:?$/.test(name) &&
    /^(?!expr=)(%%|%$|[\t -$&-~\uf780-\uf7ff])*$/.test(value) &&
    !value.includes('${');
  if (!isPlain) return undefined;
  return {
    isAlways: table?.toLowerCase() === 'always',
    action,
    name: name.replace(/:$/, '').toLowerCase(),
    value: textAsBytes(value.replaceAll('%%', '%')).toString('latin1'),
  };
}

export function mergeHeaders(rules: HeaderRule[]): ResponseHeaders {
  const [always, onSuccess] = [new Map<string, string[]>(), new Map<string, string[]>()];
  for (const { isAlways, action, name, value } of rules) {
    const table = isAlways ? always : onSuccess;
    const values = table.get(name) ?? [];
    const [first, ...others] = values;
    if (action === 'unset') table.delete(name);
    else if (action === 'set' || first === undefined) table.set(name, [value]);
    else if (action === 'add') table.set(name, [...values, value]);
    else if (action === 'append' || !first.split(/\s*,\s*/).includes(value))
      table.set(name, [`${first}, ${value}`, ...others]);
  }
  return { always: Object.fromEntries(always), onSuccess: Object.fromEntries(onSuccess) };
}
