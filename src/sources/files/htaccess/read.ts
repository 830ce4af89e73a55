// Reads an .htaccess file into its access rules, redirects and headers.
import { compileExpression } from './conditions.js';
import { readHeader, type HeaderRule } from './headers.js';
import { bytesAsText, compileRegex, compileWildcards } from './patterns.js';
import { readRedirect, type RedirectRule } from './redirects.js';
import { readSetEnvIf, compileHostList, METHOD, includesGet, compileRequire } from './requirements.js';
import { findDiversion, isRefusal, matchRefusal, readRewriteRule, type RewriteRule } from './rewrites.js';
import { parse, UnreadableLine, splitArguments, type Directive } from './syntax.js';
import { allOf, always, UNDECIDED, YES, type Test } from './truth.js';

const SETTINGS = ['order allow,deny', 'order deny,allow', 'satisfy any', 'satisfy all'] as const;

export type Rule = { line: number } & (
  | { kind: 'server'; feature: string; isWanted: boolean; children: Rule[] }
  | { kind: 'files' | 'if'; applies: Test; children: Rule[] }
  | { kind: 'limit'; isForGet: boolean; children: Rule[] }
  | { kind: 'requireall' | 'requireany' | 'requirenone'; children: Rule[] }
  | { kind: 'require' | 'require not' | 'allow' | 'deny' | 'refuse'; applies: Test }
  | { kind: (typeof SETTINGS)[number] }
  | { kind: 'set'; variables: string[]; applies: Test }
);

/** A Redirect or Header directive, with the conditions of its enclosing sections. */
export interface Scoped<Value> {
  rule: Value;
  line: number;
  /** The line on which the enclosing <Files> or <If> starts. */
  section?: number;
  appliesTo: Test;
  /** True if the line applies, assuming that all Apache modules are loaded. */
  isInForce: boolean;
}

export class Htaccess {
  rules: Rule[] = [];
  readonly redirects: Scoped<RedirectRule>[] = [];
  readonly headers: Scoped<HeaderRule>[] = [];
  /** The rewrite rules outside <Files> and <If>, in order. */
  readonly rewriteRules: RewriteRule[] = [];
  /** True if this file certainly overrides the rewrite rules of outer folders. RewriteEngine alone does that too. */
  replacesRewriting = false;
  turnsRewritingOff = false;
  /** The server features that `rules` depend on, such as a module in <IfModule>. */
  readonly features = new Set<string>();
  /** The variables that `rules` may set. */
  readonly variables = new Set<string>();
  /** The settings made by Options, by lower-case option name. */
  readonly options = new Map<string, { isOn: boolean; line: number }>();
  rewrites = false;
  /** True if RewriteOptions makes one folder's rules apply in another. */
  inheritsRewriting = false;

  /** `unreadableLine` is set if a line is invalid or unsupported, which makes the folder and its subfolders private. */
  constructor(public unreadableLine?: number) {}
}

/** The sections that enclose a directive. */
interface Context {
  /** The line on which the enclosing <Files> or <If> starts. */
  section?: number;
  /** The conditions that the enclosing <Files> and <If> put on a request. */
  tests?: Test[];
  /** The conditions that the enclosing <IfModule> and similar sections put on the server. */
  needs?: { feature: string; isWanted: boolean }[];
  isInLimit?: boolean;
  group?: string;
}

const OPTIONS = ['indexes', 'followsymlinks', 'symlinksifownermatch'];
/** Apache never sends the source of a file that has a script handler, so such a file is private. */
const RUNS_FILES =
  /^(cgi|fcgid|fastcgi|perl)-script$|^proxy:|^(?!.*-source$).*php|^application\/x-httpd-cgi$/;
/** Directives that never deny access. An unknown directive might, so it makes its folder private. */
const HARMLESS_NAMES = `
  add(charset|defaultcharset|encoding|language|inputfilter|outputfilter.*|description|icon.*|alt.*)
  remove(type|charset|encoding|language|handler|inputfilter|outputfilter)
  defaulttype defaultlanguage languagepriority forcelanguagepriority multiviewsmatch charset(default|options|sourceenc)
  expires.* requestheader fileetag cache.* contentdigest enablemmap enablesendfile
  deflate.* brotli.* filter(chain|declare|protocol|provider|trace) set(input|output)filter mod_gzip_.* substitute.*
  index(options|ignore.*|orderdefault|stylesheet|headinsert) headername readmename defaulticon fancyindexing
  directory(index.*|slash|checkhandler) fallbackresource acceptpathinfo check(spelling|caseonly|basenamematch)
  errordocument serversignature limit(requestbody|xmlrequestbody) rlimit(cpu|mem|nproc) qualifyredirecturl
  setenv unsetenv passenv cookie(domain|expires|name|style|tracking) meta(dir|files|suffix) imap(base|default|menu)
  rewrite(base|engine|options)
  auth(type|name|userfile|groupfile|basic.*|digest.*|dbm.*|ldap.*|authoritative) ssloptions h2(push.*|copyfiles)
  action cgi(passauth|var|mapextension) xbithack ssi.* fcgi.* suphp_.* lsapi_.* lsphp_.* php(_.*|inidir) passenger.*
  modpagespeed.* xsendfile.* sec(filterengine|filterscanpost|ruleengine|ruleremoveby.*|requestbodyaccess)`;
const HARMLESS = new RegExp(`^(${HARMLESS_NAMES.trim().split(/\s+/).join('|')})$`);

export function readHtaccess(bytes: Buffer): Htaccess {
  const htaccess = new Htaccess();
  try {
    const text = bytesAsText(bytes).replace(/^\uf7ef\uf7bb\uf7bf/, '');
    htaccess.rules = new Reader(htaccess).readRules(parse(text), {});
  } catch (error) {
    if (!(error instanceof UnreadableLine)) throw error;
    htaccess.unreadableLine = error.line;
  }
  return htaccess;
}

class Reader {
  /** True once a section boundary has separated a RewriteCond from its rule, so any later rule might have it. */
  private hasStrayConditions = false;

  constructor(private readonly file: Htaccess) {}

  readRules(directives: Directive[], context: Context): Rule[] {
    const conditions: Directive[] = [];
    const dropConditions = (): void => {
      if (conditions.splice(0).length) this.hasStrayConditions = true;
    };
    const rules = directives.flatMap((directive): Rule | Rule[] => {
      const { name } = directive;
      if (name === 'rewritecond') {
        conditions.push(directive);
        return [];
      }
      if (name === 'rewriterule') return this.readRewriting(directive, conditions.splice(0), context);
      if (!name.startsWith('<')) return this.readDirective(directive, context);
      dropConditions();
      return this.section(directive, context);
    });
    dropConditions();
    return rules;
  }

  private readRewriting(directive: Directive, conditions: Directive[], context: Context): Rule | [] {
    const isCertain = needsOnlyModRewrite(context);
    const rule = readRewriteRule(directive, conditions, !isCertain || this.hasStrayConditions);
    const isInSection = context.section !== undefined;
    this.file.replacesRewriting ||= isCertain;
    if (!isInSection) this.file.rewriteRules.push(rule);
    if (isRefusal(rule)) return refusal(rule.line, (visit) => matchRefusal(rule, visit, isInSection));
    if (!isInSection || rule.target === '-') return [];
    return refusal(rule.line, (visit) => Number(findDiversion([rule], visit, true) !== undefined));
  }

  private readDirective(directive: Directive, context: Context): Rule | Rule[] {
    const { name, text, line } = directive;
    const words = splitArguments(directive).join(' ').toLowerCase();
    const form = `${name} ${words}`.replace('mutual-failure', 'allow,deny');
    const setting = SETTINGS.find((one) => one === form);
    if (setting) return { kind: setting, line };
    if (name === 'allow' || name === 'deny') return { kind: name, line, applies: compileHostList(directive) };
    if (name === 'require') {
      const positive = text.replace(/^not\s+/i, '');
      if (positive !== text && context.group !== 'requireall') throw new UnreadableLine(line);
      const applies = compileRequire(positive, line);
      return { kind: positive === text ? name : 'require not', line, applies };
    }
    if (/^(setenvif|browsermatch)(nocase|expr)?$/.test(name)) {
      const { variables, applies } = readSetEnvIf(directive);
      for (const variable of variables) this.file.variables.add(variable);
      return { kind: 'set', line, variables, applies };
    }
    if (/^redirect(match|permanent|temp)?$/.test(name)) {
      this.file.redirects.push(withScope(readRedirect(directive), line, context));
      return [];
    }
    if (name === 'header') {
      const rule = readHeader(directive);
      if (rule) this.file.headers.push(withScope(rule, line, context));
      return [];
    }
    if (/^(addhandler|sethandler|addtype|forcetype)$/.test(name))
      return refusal(line, matchPrograms(directive));
    if (name === 'options') return this.options(directive, context);
    if (!HARMLESS.test(name)) throw new UnreadableLine(line);
    if (name === 'rewriteengine') {
      const isCertain = needsOnlyModRewrite(context);
      this.file.replacesRewriting ||= isCertain;
      this.file.turnsRewritingOff = isCertain && form === 'rewriteengine off';
    }
    this.file.rewrites ||= form === 'rewriteengine on';
    this.file.inheritsRewriting ||= /^rewriteoptions .*inherit/.test(form);
    return [];
  }

  private section(directive: Directive, context: Context): Rule | Rule[] {
    const { name, line } = directive;
    const words = splitArguments(directive);
    const inside = (changes: Context): Rule[] =>
      this.readRules(directive.children, { ...context, ...changes });
    if (/^<if(module|version|define|file|directive|section)$/.test(name)) {
      const condition = readServerCondition(name, words);
      const children = inside({ needs: [...(context.needs ?? []), condition] });
      // A denial that might apply counts as a denial, so the condition makes no difference.
      if (children.every(({ kind }) => kind === 'refuse')) return children;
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
      if (!hasOnlyRequirements(children)) throw new UnreadableLine(line);
      return { kind, line, children };
    }
    if (context.isInLimit) throw new UnreadableLine(line);
    if (/^<limit(except)?$/.test(name)) {
      const isPlain =
        words.length && words.every((word) => METHOD.test(word) && (word !== 'TRACE' || name !== '<limit'));
      if (!isPlain) throw new UnreadableLine(line);
      const isForGet = includesGet(words) === (name === '<limit');
      return { kind: 'limit', line, isForGet, children: inside({ isInLimit: true }) };
    }
    const isIf = /^<(if|elseif|else)$/.test(name);
    const condition = words.length === 1 ? (words[0] ?? '') : '';
    const applies = isIf ? compileExpression(condition) : compileFilesSection(directive, words);
    // An <If> that is true for an ordinary visitor may be false for the actual one.
    const tests = [...(context.tests ?? []), applies, ...(isIf || context.section ? [UNDECIDED] : [])];
    const children = inside({ section: line, tests });
    return children.length ? { kind: isIf ? 'if' : 'files', line, applies, children } : [];
  }

  /** An option without "+" or "-" makes the directive replace all inherited options. */
  private options(directive: Directive, { section, needs }: Context): Rule | [] {
    const { line } = directive;
    const [isInSection, isConditional] = [section !== undefined, needs !== undefined];
    const words = splitArguments(directive).map((word) => word.toLowerCase());
    const replaces = words.some((word) => /^\w/.test(word));
    for (const option of OPTIONS) {
      const word = words.findLast((one) => [option, 'all'].includes(one.replace(/^[-+]/, '')));
      const isOn = word !== undefined && !word.startsWith('-');
      if ((word === undefined && !replaces) || (isOn && (isConditional || isInSection))) continue;
      if (!isInSection) this.file.options.set(option, { isOn, line });
      // Without FollowSymLinks, mod_rewrite would deny the files of this section.
      else if (option === 'followsymlinks') return refusal(line, UNDECIDED);
    }
    return [];
  }
}

function refusal(line: number, applies?: Test): Rule | [] {
  return applies ? { kind: 'refuse', line, applies } : [];
}

/** Returns a test for the files that AddHandler, SetHandler, AddType or ForceType makes executable, if there are any. */
function matchPrograms(directive: Directive): Test | undefined {
  const [handler = '', ...extensions] = splitArguments(directive).map((word) =>
    word.toLowerCase().replace(/^\./, ''),
  );
  if (!RUNS_FILES.test(handler)) return undefined;
  if (!directive.name.startsWith('add')) return always(YES);
  return ({ path }) => {
    const name = path.slice(path.lastIndexOf('/') + 1);
    const [, ...own] = name.toLowerCase().split('.');
    return Number(own.some((extension) => extensions.includes(extension)));
  };
}

function withScope<Value>(
  rule: Value,
  line: number,
  { section, tests = [], needs = [] }: Context,
): Scoped<Value> {
  const isInForce = needs.every(({ feature, isWanted }) => isWanted && feature.startsWith('<ifmodule'));
  return { rule, line, section, appliesTo: allOf(tests), isInForce };
}

function needsOnlyModRewrite({ section, needs = [] }: Context): boolean {
  return !section && needs.every(({ feature, isWanted }) => isWanted && feature === '<ifmodule rewrite');
}

function hasOnlyRequirements(rules: Rule[]): boolean {
  return rules.every((rule) =>
    rule.kind === 'server' || rule.kind === 'limit'
      ? hasOnlyRequirements(rule.children)
      : rule.kind.startsWith('require'),
  );
}

function compileFilesSection({ name, line }: Directive, words: string[]): Test {
  const isExpression = name === '<filesmatch' || words[0] === '~';
  const [pattern, ...others] = name === '<files' && isExpression ? words.slice(1) : words;
  if (!/^<files(match)?$/.test(name) || pattern === undefined || others.length)
    throw new UnreadableLine(line);
  // Apache substitutes a variable here, and its value is unknown.
  if (pattern.includes('${')) return UNDECIDED;
  const matches = isExpression ? compileRegex(pattern) : compileWildcards(pattern);
  return ({ path }) => matches(path.slice(path.lastIndexOf('/') + 1));
}

/** <IfVersion >= 2.4> and <IfModule authz_core> are one feature, so that the 2.2 and 2.4 branches exclude each other. */
function readServerCondition(name: string, words: string[]): { feature: string; isWanted: boolean } {
  const written = words.join('');
  const [, order] = name === '<ifversion' ? (/^(>=|<)2\.[34]$/.exec(written) ?? []) : [];
  if (order) return { feature: '<ifmodule authz_core', isWanted: order === '>=' };
  const subject = written.replace(/^!/, '').replace(/^mod_(.*)\.c$|^(.*)_module$/, '$1$2');
  return { feature: `${name} ${subject}`, isWanted: !written.startsWith('!') };
}
