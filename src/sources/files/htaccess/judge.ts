// Decides whether .htaccess files could make Apache deny a path. When in doubt, the path counts as denied.
import type { Rule } from './read.js';
import { findRedirect } from './responses.js';
import { findDiversion } from './rewrites.js';
import { agreed, MAYBE, NO, YES, type Truth, type Visit } from './truth.js';
import { describeVisit, type DocumentRoot, type Placed, type Refusal } from './visits.js';

/** The top level of an .htaccess file, or a <Files> or <If> section in it. */
interface Section {
  folder: string;
  /** The merge order: Apache applies the top levels first (0), then every <Files> (1), then every <If> (2). */
  rank: number;
  applies: Truth;
  visit: Visit;
  rules: Rule[];
  /** True if the section has an Order, Allow, Deny or Satisfy, even one that is limited to another method. */
  hasHostRules?: boolean;
}

interface Access {
  byRequire?: Refusal;
  /** True if a Require directive has granted access. */
  isGranted?: boolean;
  /** The denial that results from Order, Allow and Deny. */
  byHost?: Refusal;
  /** True with "Satisfy any": passing either Require or the host rules is enough. */
  satisfiesAny?: boolean;
}

const HOST_RULE = /^(order|allow|deny|satisfy)/;
/** Every combination of server features is tried, so each one doubles the work. */
const MAX_FEATURES = 8;

/** Finds a directive that may deny, redirect or rewrite a request for a file. `files` are ordered outermost first. */
export function findClosingLine(files: Placed[], path: string, root: DocumentRoot): Refusal | undefined {
  if (!files.length) return undefined;
  return (
    findRefusal(files, path, root) ??
    findRedirect(files, describeVisit(files, 0, path, root)) ??
    findRewrite(files, path, root)
  );
}

/** Only the innermost folder with rewrite directives applies, unless RewriteOptions turns on inheritance. */
function findRewrite(files: Placed[], path: string, root: DocumentRoot): Refusal | undefined {
  const inherits = files.some(({ htaccess }) => htaccess.inheritsRewriting);
  const first = inherits ? 0 : files.findLastIndex(({ htaccess }) => htaccess.replacesRewriting);
  for (const [position, { folder, htaccess }] of files.entries()) {
    if (position < first || (htaccess.turnsRewritingOff && !inherits)) continue;
    const found = findDiversion(htaccess.rewriteRules, describeVisit(files, position, path, root));
    if (found) return { folder, ...found };
  }
  return undefined;
}

/** Finds a directive that may deny a request. Apache checks access before it applies any Redirect. */
export function findRefusal(files: Placed[], path: string, root: DocumentRoot): Refusal | undefined {
  const features = [...new Set(files.flatMap(({ htaccess }) => [...htaccess.features]))];
  for (const { folder, htaccess } of files) {
    const line =
      htaccess.unreadableLine ?? (features.length > MAX_FEATURES ? htaccess.rules[0]?.line : undefined);
    if (line !== undefined) return { folder, line };
  }
  // We do not know which modules the original server had, so try every combination.
  for (let present = 0; present < 2 ** features.length; present += 1) {
    const has = (feature: string): boolean => Boolean(present & (1 << features.indexOf(feature)));
    const refusal = new AccessCheck(files, path, root, has).refusal();
    if (refusal) return refusal;
  }
  return findForbiddenRewriting(files);
}

export function findOption(files: Placed[], option: string): (Refusal & { isOn: boolean }) | undefined {
  const last = files.findLast(({ htaccess }) => htaccess.options.has(option));
  const setting = last?.htaccess.options.get(option);
  return last && setting && { folder: last.folder, ...setting };
}

/** mod_rewrite denies every request in a folder where both options for following symbolic links are off. */
function findForbiddenRewriting(files: Placed[]): Refusal | undefined {
  const links = findOption(files, 'followsymlinks');
  const isForbidden = links?.isOn === false && !findOption(files, 'symlinksifownermatch')?.isOn;
  return isForbidden && files.some(({ htaccess }) => htaccess.rewrites) ? links : undefined;
}

/** Evaluates the access rules for one path, assuming one combination of server features. */
class AccessCheck {
  private readonly sections: Section[] = [];

  constructor(
    private readonly files: Placed[],
    path: string,
    root: DocumentRoot,
    private readonly has: (feature: string) => boolean,
  ) {
    for (const [position, { folder, htaccess }] of files.entries()) {
      const visit = describeVisit(files, position, path, root);
      visit.hasVariable = (name) => this.hasVariable(name);
      this.open({ folder, rank: 0, applies: YES, visit }, htaccess.rules);
    }
    this.sections.sort((a, b) => a.rank - b.rank);
  }

  refusal(): Refusal | undefined {
    let access: Access = {};
    for (const section of this.sections) {
      const { folder, visit, rules } = section;
      const outright = rules.find((rule) => rule.kind === 'refuse' && rule.applies(visit) !== NO);
      if (outright) return { folder, line: outright.line };
      const changed = { ...access, ...this.byRequire(section), ...byHost(section) };
      access = section.applies === YES ? changed : stricterOf(access, changed);
    }
    if (access.satisfiesAny && (access.isGranted || !access.byHost)) return undefined;
    return access.byRequire ?? access.byHost;
  }

  private open(about: Omit<Section, 'rules'>, rules: Rule[]): void {
    if (about.applies === NO) return;
    const section: Section = { ...about, rules: [], hasHostRules: false };
    this.sections.push(section);
    this.fill(section, rules, true);
  }

  private fill(section: Section, rules: Rule[], isForGet: boolean): void {
    for (const rule of rules) {
      if (rule.kind === 'server')
        this.fill(section, this.has(rule.feature) === rule.isWanted ? rule.children : [], isForGet);
      else if (rule.kind === 'limit') this.fill(section, rule.children, rule.isForGet);
      else if (rule.kind === 'files' || rule.kind === 'if') {
        const isPlain = rule.kind === 'files' && !section.rank;
        const applies = Math.min(rule.applies(section.visit), isPlain ? YES : MAYBE);
        this.open({ ...section, rank: isPlain ? 1 : 2, applies }, rule.children);
      } else {
        section.hasHostRules ||= HOST_RULE.test(rule.kind);
        // <Limit> restricts only the access control directives. The others apply to every method.
        if (isForGet || rule.kind === 'refuse' || rule.kind === 'set') section.rules.push(rule);
      }
    }
  }

  /** A section's Require directives replace all earlier ones, and meeting any one of them grants access. */
  private byRequire({ folder, rules, visit }: Section): Access {
    const requirements = this.listRequirements(rules);
    if (!requirements[0]) return {};
    const isGranted = requirements.some((rule) => this.grants(rule, visit));
    return { isGranted, byRequire: isGranted ? undefined : { folder, line: requirements[0].line } };
  }

  /** Returns the Require rules that apply to a GET with the assumed server features. */
  private listRequirements(rules: Rule[]): Rule[] {
    return rules.flatMap((rule) => {
      if (rule.kind === 'server')
        return this.has(rule.feature) === rule.isWanted ? this.listRequirements(rule.children) : [];
      if (rule.kind === 'limit') return rule.isForGet ? this.listRequirements(rule.children) : [];
      const isEmpty = 'children' in rule && !this.listRequirements(rule.children).length;
      return rule.kind.startsWith('require') && !isEmpty ? rule : [];
    });
  }

  /** True if the rule certainly grants access, false if it might not, and undefined for a ban that does not match. */
  private grants(rule: Rule, visit: Visit): boolean | undefined {
    if (rule.kind === 'require') return rule.applies(visit) === YES;
    if (rule.kind === 'require not') return rule.applies(visit) === NO ? undefined : false;
    const inner = 'children' in rule ? this.listRequirements(rule.children) : [];
    if (rule.kind === 'requirenone')
      return inner.every((ban) => ban.kind === 'require' && ban.applies(visit) === NO) ? undefined : false;
    const outcomes = inner.map((one) => this.grants(one, visit));
    return outcomes.includes(true) && (rule.kind === 'requireany' || !outcomes.includes(false));
  }

  private hasVariable(name: string): Truth {
    // No .htaccess sets this variable, but the server's main configuration might.
    if (!this.files.some(({ htaccess }) => htaccess.variables.has(name))) return MAYBE;
    let truth = NO;
    for (const { rules, visit, applies } of this.sections)
      for (const rule of rules) {
        if (rule.kind !== 'set') continue;
        const written = rule.variables.findLast((variable) => variable.replace(/^!/, '') === name);
        const fires = written === undefined ? NO : Math.min(applies, rule.applies(visit));
        const value = Number(written === name);
        if (fires !== NO) truth = fires === YES ? value : agreed([truth, value]);
      }
    return truth;
  }
}

/** Any Order, Allow, Deny or Satisfy in a section discards all four directives from every earlier section. */
function byHost({ folder, rules, visit, hasHostRules }: Section): Access {
  const own = rules.filter(({ kind }) => HOST_RULE.test(kind));
  if (!own.length) return hasHostRules ? { satisfiesAny: false } : {};
  const order = own.findLast(({ kind }) => kind.startsWith('order'));
  const isAllowed = own.some((rule) => rule.kind === 'allow' && rule.applies(visit) === YES);
  const denial = own.find((rule) => rule.kind === 'deny' && rule.applies(visit) !== NO);
  let refusing = isAllowed ? undefined : denial;
  // With this order, a Deny overrides an Allow, and a visitor who matches neither is denied.
  if (order?.kind === 'order allow,deny') refusing = denial ?? (isAllowed ? undefined : order);
  return {
    byHost: refusing && { folder, line: refusing.line },
    satisfiesAny: own.findLast(({ kind }) => kind.startsWith('satisfy'))?.kind === 'satisfy any',
  };
}

function stricterOf(one: Access, other: Access): Access {
  return {
    byRequire: one.byRequire ?? other.byRequire,
    isGranted: one.isGranted && other.isGranted,
    byHost: one.byHost ?? other.byHost,
    satisfiesAny: one.satisfiesAny && other.satisfiesAny,
  };
}
