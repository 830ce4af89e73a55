// What an .htaccess file closes to an anonymous visitor, by the rules of Apache 2.2 and 2.4. All else in it is ignored.

/** What one scope says. A missing part is inherited. */
export interface Access {
  /** By Require. */
  isGranted?: boolean;
  /** By Order, Allow and Deny. */
  isAllowed?: boolean;
  /** By Satisfy: one of those two is enough. */
  needsOnlyOne?: boolean;
}

export interface Htaccess {
  access: Access;
  files: { pattern: RegExp; access: Access }[];
  /** By Options. */
  hasIndexes?: boolean;
}

interface Directive {
  /** In lower case. A section's starts with "<". */
  name: string;
  args: string[];
  children: Directive[];
}

/** Apache refuses every request under a file that it cannot read. */
export const UNREADABLE: Htaccess = { access: { isGranted: false, needsOnlyOne: false }, files: [] };

export function isOpen({ isGranted = true, isAllowed = true, needsOnlyOne }: Access): boolean {
  return needsOnlyOne ? isGranted || isAllowed : isGranted && isAllowed;
}

export function readHtaccess(text: string): Htaccess {
  const directives = inForce(parse(text));
  const files = directives
    .filter(({ name }) => name === '<files' || name === '<filesmatch')
    .map((section) => ({ pattern: patternOf(section), access: accessIn(inForce(section.children)) }));
  const options = argumentsOf(directives, 'options').map(indexesBy);
  return { access: accessIn(directives), files, hasIndexes: options.findLast((one) => one !== undefined) };
}

function parse(text: string): Directive[] {
  const top: Directive[] = [];
  const open = [top];
  for (const written of text.replace(/\\(\r\n?|\n)/g, '').split(/\r\n?|\n/)) {
    const line = written.trim().replace(/^(<.*)>$/, '$1');
    const [name = '#', ...args] = Array.from(
      line.matchAll(/"([^"]*)"|'([^']*)'|\S+/g),
      ([word, double, single]) => double ?? single ?? word,
    );
    if (name.startsWith('#')) continue;
    if (name.startsWith('</')) {
      if (open.length > 1) open.pop();
      continue;
    }
    const directive = { name: name.toLowerCase(), args, children: [] };
    open.at(-1)?.push(directive);
    if (name.startsWith('<')) open.push(directive.children);
  }
  return top;
}

/** The directives that hold for a GET. A condition cannot be tested here, so what it guards may close and never opens. */
function inForce(directives: Directive[]): Directive[] {
  return directives.flatMap((directive) => {
    const { name, args, children } = directive;
    if (name === '<limit' || name === '<limitexcept')
      return args.some((method) => /^get$/i.test(method)) === (name === '<limit') ? inForce(children) : [];
    if (/^<if(module|version)$/.test(name)) return inForce(children);
    if (!/^<(if|else)/.test(name)) return directive;
    const isForSomeAddresses = /^(-R |%\{REMOTE_ADDR} +(==|=~|-ipmatch|in))/.test(args.join(' '));
    const guarded = isForSomeAddresses ? [] : inForce(children);
    const closes = !isOpen(accessIn(guarded));
    const closingFiles = guarded.filter(
      (inner) => inner.name.startsWith('<files') && !isOpen(accessIn(inForce(inner.children))),
    );
    return closes ? { name: 'closed', args, children } : closingFiles;
  });
}

function accessIn(directives: Directive[]): Access {
  if (directives.some(({ name }) => name === 'closed')) return UNREADABLE.access;
  const requirements = directives.flatMap((directive) => grants(directive) ?? []);
  const [order, allows, denies, satisfies] = [
    argumentsOf(directives, 'order'),
    argumentsOf(directives, 'allow'),
    argumentsOf(directives, 'deny'),
    argumentsOf(directives, 'satisfy'),
  ];
  const access: Access = {};
  if (requirements.length) access.isGranted = requirements.includes(true);
  if (order.length || allows.length || denies.length) {
    const [allowsAll, deniesAll] = [allows.flat().includes('all'), denies.flat().includes('all')];
    const deniesByDefault = /^(allow|mutual)/.test(order.at(-1)?.[0] ?? '');
    access.isAllowed = deniesByDefault ? allowsAll && !deniesAll : allowsAll || !deniesAll;
  }
  if (satisfies.length) access.needsOnlyOne = satisfies.at(-1)?.[0] === 'any';
  return access;
}

/** Whether a requirement lets in a visitor of whom nothing is known. Nothing, if it is none, or only a ban. */
function grants({ name, args, children }: Directive): boolean | undefined {
  if (name === 'require') {
    const requirement = args.join(' ').toLowerCase();
    return requirement.startsWith('not ') ? undefined : /^(all granted|method\b.*\bget\b)/.test(requirement);
  }
  const inner = name.startsWith('<require') ? inForce(children).flatMap((child) => grants(child) ?? []) : [];
  if (!inner.length) return undefined;
  if (name === '<requirenone') return inner.includes(true) ? false : undefined;
  return name === '<requireall' ? !inner.includes(false) : inner.includes(true);
}

function argumentsOf(directives: Directive[], wanted: string): string[][] {
  return directives
    .filter(({ name }) => name === wanted)
    .map(({ args }) => args.map((word) => word.toLowerCase()));
}

/** Options with no sign replace all that was inherited. */
function indexesBy(options: string[]): boolean | undefined {
  if (options.includes('-indexes')) return false;
  if (options.some((option) => /^\+?(indexes|all)$/.test(option))) return true;
  return options.some((option) => !/^[-+]/.test(option)) ? false : undefined;
}

function patternOf({ name, args }: Directive): RegExp {
  const written = args.at(-1) ?? '';
  const source =
    name === '<filesmatch' || args[0] === '~'
      ? written.replace(/\(\?i\)/g, '').replace(/\(\?i:/g, '(?:')
      : `^${written
          .replace(/[.+^${}()|\\]/g, '\\$&')
          .replaceAll('*', '.*')
          .replaceAll('?', '.')
          .replaceAll('[!', '[^')}$`;
  try {
    return new RegExp(source, written.includes('(?i') ? 'i' : '');
  } catch {
    // Apache's expressions have forms that JavaScript's lack. This one might mean any file.
    return /^/;
  }
}
