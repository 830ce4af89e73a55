// An .htaccess file as the rules in it that bear on who may read a file.
import { expression } from './conditions.js';
import { isHarmless } from './harmless.js';
import { bytesAsText, regularExpression, wildcards } from './patterns.js';
import { refusalByHandler, refusalByRedirect, refusalByRewriting } from './refusals.js';
import { assignment, hostList, METHOD, namesGet, requirement } from './requirements.js';
import { parse, UnreadableLine, argumentsOf, type Directive } from './syntax.js';
import { UNDECIDED, type Test } from './truth.js';

export type Rule = { line: number } & (
  | { kind: 'server'; feature: string; isWanted: boolean; children: Rule[] }
  | { kind: 'files' | 'if'; applies: Test; children: Rule[] }
  | { kind: 'limit'; isForGet: boolean; children: Rule[] }
  | { kind: 'requireall' | 'requireany' | 'requirenone'; children: Rule[] }
  | { kind: 'require' | 'require not' | 'allow' | 'deny' | 'refuse'; applies: Test }
  | { kind: 'order allow,deny' | 'order deny,allow' | 'satisfy any' | 'satisfy all' }
  | { kind: 'set'; variables: string[]; applies: Test }
);

export interface Htaccess {
  rules: Rule[];
  /** A line that closes the folder and all below it. */
  unreadableLine?: number;
  /** The server's features that `rules` ask about, such as a module. */
  features: Set<string>;
  /** The variables that `rules` may set. */
  variables: Set<string>;
  /** What Options turns on and off, in lower case. */
  options: Map<string, { isOn: boolean; line: number }>;
  rewrites: boolean;
  /** RewriteOptions makes one folder's rules hold in another. */
  inheritsRewriting: boolean;
}

/** Where a directive stands. */
interface Context {
  isInSection?: boolean;
  isConditional?: boolean;
  isInLimit?: boolean;
  group?: string;
}

const OPTIONS = ['indexes', 'followsymlinks', 'symlinksifownermatch'];

export function readHtaccess(bytes: Buffer): Htaccess {
  const htaccess = emptyHtaccess();
  try {
    const text = bytesAsText(bytes).replace(/^\uf7ef\uf7bb\uf7bf/, '');
    return Object.assign(htaccess, { rules: new Reader(htaccess).rulesOf(parse(text), {}) });
  } catch (error) {
    if (error instanceof UnreadableLine) return { ...htaccess, unreadableLine: error.line };
    throw error;
  }
}

export function emptyHtaccess(): Htaccess {
  return {
    rules: [],
    features: new Set(),
    variables: new Set(),
    options: new Map(),
    rewrites: false,
    inheritsRewriting: false,
  };
}

class Reader {
  constructor(private readonly file: Htaccess) {}

  rulesOf(directives: Directive[], context: Context): Rule[] {
    let conditions: Directive[] = [];
    return directives.flatMap((directive): Rule | Rule[] => {
      const { name, line } = directive;
      if (name === 'rewritecond') {
        conditions.push(directive);
        return [];
      }
      if (name === 'rewriterule')
        return refusal(
          line,
          refusalByRewriting(directive, conditions.splice(0), context.isInSection === true),
        );
      if (!name.startsWith('<')) return this.simple(directive, context);
      // A rule in the section may use them up.
      conditions = [];
      return this.section(directive, context);
    });
  }

  private simple(directive: Directive, context: Context): Rule | Rule[] {
    const { name, text, line } = directive;
    const form = `${name} ${argumentsOf(directive).join(' ').toLowerCase()}`.replace(
      'mutual-failure',
      'allow,deny',
    );
    if (
      form === 'order allow,deny' ||
      form === 'order deny,allow' ||
      form === 'satisfy any' ||
      form === 'satisfy all'
    )
      return { kind: form, line };
    if (name === 'allow' || name === 'deny') return { kind: name, line, applies: hostList(directive) };
    if (name === 'require') {
      const positive = text.replace(/^not\s+/i, '');
      if (positive !== text && context.group !== 'requireall') throw new UnreadableLine(line);
      return {
        kind: positive === text ? name : 'require not',
        line,
        applies: requirement({ text: positive, line }),
      };
    }
    if (/^(setenvif|browsermatch)(nocase|expr)?$/.test(name)) {
      const { variables, applies } = assignment(directive);
      for (const variable of variables) this.file.variables.add(variable);
      return { kind: 'set', line, variables, applies };
    }
    if (name === 'redirect' || name === 'redirectmatch') return refusal(line, refusalByRedirect(directive));
    if (name === 'addhandler' || name === 'sethandler') return refusal(line, refusalByHandler(directive));
    if (name === 'options') return this.options(directive, context);
    if (!isHarmless(name)) throw new UnreadableLine(line);
    this.file.rewrites ||= form === 'rewriteengine on';
    this.file.inheritsRewriting ||= /^rewriteoptions .*inherit/.test(form);
    return [];
  }

  private section(directive: Directive, context: Context): Rule | Rule[] {
    const { name, line } = directive;
    const words = argumentsOf(directive);
    const inside = (changes: Context): Rule[] => this.rulesOf(directive.children, { ...context, ...changes });
    if (/^<if(module|version|define|file|directive|section)$/.test(name)) {
      const children = inside({ isConditional: true });
      // A refusal that might be in force closes in any case.
      if (children.every(({ kind }) => kind === 'refuse')) return children;
      const condition = conditionOf(name, words);
      this.file.features.add(condition.feature);
      return { kind: 'server', line, ...condition, children };
    }
    if (/^<require(all|any|none)$/.test(name)) {
      const kind = name.slice(1) as 'requireall' | 'requireany' | 'requirenone';
      const children = inside({ group: kind });
      const isAllNegative = children.every(
        (child) => child.kind === 'require not' || child.kind === 'requirenone',
      );
      if (isAllNegative || (kind === 'requirenone' && context.group !== 'requireall'))
        throw new UnreadableLine(line);
      if (!holdsOnlyRequirements(children)) throw new UnreadableLine(line);
      return { kind, line, children };
    }
    if (context.isInLimit) throw new UnreadableLine(line);
    if (/^<limit(except)?$/.test(name)) {
      const isPlain =
        words.length && words.every((word) => METHOD.test(word) && (word !== 'TRACE' || name !== '<limit'));
      if (!isPlain) throw new UnreadableLine(line);
      return {
        kind: 'limit',
        line,
        isForGet: namesGet(words) === (name === '<limit'),
        children: inside({ isInLimit: true }),
      };
    }
    const children = inside({ isInSection: true });
    if (/^<(if|elseif|else)$/.test(name))
      return children.length
        ? { kind: 'if', line, applies: words.length === 1 ? expression(words[0] ?? '') : UNDECIDED, children }
        : [];
    const applies = filesMatching(directive, words);
    return children.length ? { kind: 'files', line, applies, children } : [];
  }

  /** Options with no sign replace all that was inherited. */
  private options(directive: Directive, { isInSection, isConditional }: Context): Rule | [] {
    const { line } = directive;
    const words = argumentsOf(directive).map((word) => word.toLowerCase());
    const replaces = words.some((word) => /^\w/.test(word));
    for (const option of OPTIONS) {
      const word = words.findLast((one) => [option, 'all'].includes(one.replace(/^[-+]/, '')));
      const isOn = word !== undefined && !word.startsWith('-');
      if ((word === undefined && !replaces) || (isOn && (isConditional || isInSection))) continue;
      if (!isInSection) this.file.options.set(option, { isOn, line });
      // mod_rewrite would refuse the files of this section.
      else if (option === 'followsymlinks') return refusal(line, UNDECIDED);
    }
    return [];
  }
}

function refusal(line: number, applies?: Test): Rule | [] {
  return applies ? { kind: 'refuse', line, applies } : [];
}

function holdsOnlyRequirements(rules: Rule[]): boolean {
  return rules.every((rule) =>
    rule.kind === 'server' || rule.kind === 'limit'
      ? holdsOnlyRequirements(rule.children)
      : rule.kind.startsWith('require'),
  );
}

function filesMatching({ name, line }: Directive, words: string[]): Test {
  const isExpression = name === '<filesmatch' || words[0] === '~';
  const [pattern, ...others] = name === '<files' && isExpression ? words.slice(1) : words;
  if (!/^<files(match)?$/.test(name) || pattern === undefined || others.length)
    throw new UnreadableLine(line);
  // Apache puts the value of a variable in its place.
  if (pattern.includes('${')) return UNDECIDED;
  const matches = isExpression ? regularExpression(pattern) : wildcards(pattern);
  return ({ path }) => matches(path.slice(path.lastIndexOf('/') + 1));
}

/** The ways to ask for Apache 2.4 are one feature, so that a branch for each version is seen as a pair. */
function conditionOf(name: string, words: string[]): { feature: string; isWanted: boolean } {
  const written = words.join('');
  const [, order] = name === '<ifversion' ? (/^(>=|<)2\.[34]$/.exec(written) ?? []) : [];
  if (order) return { feature: '<ifmodule authz_core', isWanted: order === '>=' };
  const subject = written.replace(/^!/, '').replace(/^mod_(.*)\.c$|^(.*)_module$/, '$1$2');
  return { feature: `${name} ${subject}`, isWanted: !written.startsWith('!') };
}
