// Supports the common uses of Require, Allow, Deny and SetEnvIf.
import { isIP } from 'node:net';
import { compileExpression, isFrom, variableMatches } from './conditions.js';
import { compileRegex } from './patterns.js';
import { UnreadableLine, splitArguments, type Directive } from './syntax.js';
import { always, anyOf, NO, not, UNDECIDED, YES, type Test } from './truth.js';

const NEEDS_LOGIN = /^(valid-user|user|group|file-(owner|group)|(ldap|dbm|dbd|ssl)\b.*)$/;
export const METHOD =
  /^(GET|HEAD|POST|PUT|DELETE|CONNECT|OPTIONS|TRACE|PATCH|PROPFIND|PROPPATCH|MKCOL|COPY|MOVE|LOCK|UNLOCK|REPORT)$/;

/** Apache treats HEAD as GET. */
export function includesGet(methods: string[]): boolean {
  return methods.includes('GET') || methods.includes('HEAD');
}

/** Compiles a Require directive. `text` is its arguments, without any leading "not". */
export function compileRequire(text: string, line: number): Test {
  const [provider = '', ...values] = splitArguments({ text });
  if (provider === 'all' && /^all\s+(granted|denied)$/i.test(text))
    return always(/granted/i.test(text) ? YES : NO);
  if (provider === 'ip' && values.length && values.every(isAddress)) return anyOf(values.map(isFrom));
  if (/^(local|host|forward-dns)$/.test(provider)) return always(NO);
  if (provider === 'method' && values.every((value) => METHOD.test(value)))
    return always(Number(includesGet(values)));
  if (provider === 'env') return anyOf(values.map(hasVariable));
  if (provider === 'expr') return compileExpression(text.replace(/^expr\s+/, '').replace(/^"(.*)"$/, '$1'));
  // These ask for a password even when negated, so they must give neither YES nor NO.
  if (NEEDS_LOGIN.test(provider)) return UNDECIDED;
  throw new UnreadableLine(line);
}

/** Compiles an Allow or Deny directive into a test of whether it matches the visitor. */
export function compileHostList(directive: Directive): Test {
  const [from = '', ...hosts] = splitArguments(directive);
  if (from.toLowerCase() !== 'from' || !hosts.length) throw new UnreadableLine(directive.line);
  return anyOf(
    hosts.map((host) => {
      if (/^all$/i.test(host)) return always(YES);
      const [, negated, variable] = /^env=(!?)(.*)$/i.exec(host) ?? [];
      if (variable !== undefined) return negated ? not(hasVariable(variable)) : hasVariable(variable);
      const isName = /^[\w.*-]+$/.test(host) && !/^[\d.]+$/.test(host);
      if (isName || isAddress(host)) return isFrom(host);
      throw new UnreadableLine(directive.line);
    }),
  );
}

/** Returns the variables that SetEnvIf or BrowserMatch sets ("name") or unsets ("!name"), and its condition. */
export function readSetEnvIf(directive: Directive): { variables: string[]; applies: Test } {
  const { name } = directive;
  const words = [...(name.startsWith('browser') ? ['User-Agent'] : []), ...splitArguments(directive)];
  const subject = words.shift() ?? '';
  const applies = name.endsWith('expr')
    ? compileExpression(subject)
    : variableMatches(subject, compileRegex(words.shift() ?? '', name.endsWith('nocase')));
  return { variables: words.map((word) => word.replace(/=.*/s, '').toLowerCase()), applies };
}

function hasVariable(name: string): Test {
  return (visit) => visit.hasVariable(name.toLowerCase());
}

/** Accepts a full IP address, a range with a mask, or a partial address such as "10.1". */
function isAddress(text: string): boolean {
  const [address = '', mask] = text.split('/');
  if (mask !== undefined) return isIP(address) !== 0 && /^[1-9][\d.]*$/.test(mask);
  return isIP(address) !== 0 || /^(\d{1,3}\.){0,2}\d{1,3}\.?$/.test(address);
}
