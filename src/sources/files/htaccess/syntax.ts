// Splits an .htaccess file into lines, arguments and sections, as Apache does.

export interface Directive {
  /** In lower case. A section's name starts with "<". */
  name: string;
  /** The rest of the line after the name. */
  text: string;
  line: number;
  children: Directive[];
}

/** A line that Apache would reject, or that this reader does not support. */
export class UnreadableLine extends Error {
  constructor(readonly line: number) {
    super(`Line ${line} cannot be read`);
  }
}

export function parse(file: string): Directive[] {
  const top: Directive = { name: '', text: '', line: 0, children: [] };
  const open = [top];
  for (const { line, written } of logicalLines(file)) {
    const [, first = '', rest = ''] = /^(<?[^\s>]*)(.*)$/s.exec(written) ?? [];
    const name = first.toLowerCase();
    if (name.startsWith('</')) {
      if (open.pop()?.name !== name.replace('/', '')) throw new UnreadableLine(line);
      continue;
    }
    const isSection = name.startsWith('<');
    if (isSection && !rest.includes('>')) throw new UnreadableLine(line);
    const text = (isSection ? rest.slice(0, rest.lastIndexOf('>')) : rest).trim();
    const directive = { name, text, line, children: [] };
    open.at(-1)?.children.push(directive);
    if (isSection) open.push(directive);
  }
  if (open[1]) throw new UnreadableLine(open[1].line);
  return top.children;
}

/** A trailing backslash continues a line, even in a comment. */
function* logicalLines(file: string): Generator<{ line: number; written: string }> {
  let [joined, line] = ['', 1];
  for (const [index, text] of `${file}\n`.split(/\r\n?|\n/).entries()) {
    if (text.endsWith('\\')) {
      joined += text.slice(0, -1);
      continue;
    }
    const written = (joined + text).trim();
    if (written && !written.startsWith('#')) yield { line, written };
    [joined, line] = ['', index + 2];
  }
}

/** A backslash escapes another backslash, or the kind of quote that encloses the argument. */
export function splitArguments({ text }: Pick<Directive, 'text'>): string[] {
  return Array.from(
    text.matchAll(/"((?:\\[\\"]|[^"])*)"?|'((?:\\[\\']|[^'])*)'?|\S+/g),
    ([bare, double, single]) =>
      double?.replace(/\\([\\"])/g, '$1') ??
      single?.replace(/\\([\\'])/g, '$1') ??
      bare.replaceAll('\\\\', '\\'),
  );
}

/** mod_rewrite splits its arguments differently from other directives, and keeps every backslash. */
export function splitRewriteArguments({ text }: Directive): string[] {
  return Array.from(
    text.matchAll(/"([^"]*)"?|'([^']*)'?|(?:\\\s|\S)+/g),
    ([bare, double, single]) => double ?? single ?? bare,
  );
}

/** Whether the flags of a RewriteRule or RewriteCond, such as "[NC,L]", include one that matches. */
export function hasFlag(flags = '', wanted: RegExp): boolean {
  return flags
    .toLowerCase()
    .split(/[[\],\s]/)
    .some((flag) => wanted.test(flag));
}
