import { randomUUID } from 'node:crypto';
import { unescapeXml } from '../../xml/text.js';

/** The target of the instructions around text that must not be escaped. A document cannot guess it. */
export const RAW_MARK = `raw-${randomUUID()}`;

const MARKED = new RegExp(
  `<\\?${RAW_MARK} from\\?>([^]*?)<\\?${RAW_MARK} to\\?>|<\\?${RAW_MARK} \\w+\\?>`,
  'g',
);

export function withMarkedTextUnescaped(xml: string): string {
  if (!xml.includes(RAW_MARK)) return xml;
  return xml.replace(MARKED, (_, text: string | undefined = '') =>
    text.replace(/<!\[CDATA\[([^]*?)]]>|[^<]+/g, (run, literal?: string) => literal ?? unescapeXml(run)),
  );
}
