import { isSpace, isXsl, type Element, type Node } from '../elements.js';

const TOP_LEVEL =
  /^(attribute-set|decimal-format|import|include|key|namespace-alias|output|(preserve|strip)-space|template)$/;

/** The only children that these may have. */
const CHILDREN: Record<string, string[] | undefined> = {
  choose: ['when', 'otherwise'],
  'apply-templates': ['with-param', 'sort'],
  'call-template': ['with-param'],
  'apply-imports': ['with-param'],
  'attribute-set': ['attribute'],
  'value-of': [],
  'copy-of': [],
  number: [],
  sort: [],
};

/** The only parents that these may have. */
const PARENTS: Record<string, string[] | undefined> = {
  when: ['choose'],
  otherwise: ['choose'],
  sort: ['for-each', 'apply-templates'],
  'with-param': ['call-template', 'apply-templates', 'apply-imports'],
};

/** Whether a child has no effect where it is. libxslt passes over such a one, and so do we. */
export function isPassedOver(child: Node, parent: Element): boolean {
  if (isSpace(child)) return false;
  if (isXsl(parent, 'stylesheet', 'transform')) {
    if (typeof child === 'string') return true;
    return isXsl(child, child.local)
      ? !TOP_LEVEL.test(child.local) && !isXsl(child, 'variable', 'param')
      : !child.uri;
  }
  if (isXsl(parent, 'text')) return typeof child !== 'string';
  const allowed = isXsl(parent, parent.local) ? CHILDREN[parent.local] : undefined;
  if (allowed) return !isXsl(child, 'fallback', ...allowed);
  if (isXsl(parent, 'variable', 'param', 'with-param') && 'select' in parent.attributes) return true;
  if (typeof child === 'string' || !isXsl(child, child.local)) return false;
  const parents = PARENTS[child.local];
  return parents ? !isXsl(parent, ...parents) : TOP_LEVEL.test(child.local);
}
