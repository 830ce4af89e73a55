import { unescapeXml } from '../xml/text.js';
import { depthChange, opens, tokensOf, type Token } from '../xml/tokens.js';
import { encode, isEncoding, referenceTo, replaceOutside } from './charset.js';
import { writeHtml } from './html.js';
import { indented } from './indent.js';
import { doctypeOf, type OutputSettings, type Result } from './result.js';

/** The bytes that a stylesheet's own xsl:output asks for, with no profile to overrule it. */
export function writeAsDeclared({ text, syntax, output }: Result): Buffer {
  const charset = output.encoding && isEncoding(output.encoding) ? output.encoding : 'UTF-8';
  const tokens =
    syntax === 'text'
      ? []
      : Array.from(tokensOf(output['doctype-system'] ? text.replace(/\n?<!DOCTYPE [^>]*>\n?/, '') : text));
  const root = tokens.find(opens);
  if (syntax === 'text' || output.method === 'text') {
    const plain =
      syntax === 'text'
        ? text
        : unescapeXml(tokens.map(({ kind, source }) => (kind === 'text' ? source : '')).join(''));
    return encode(charset, replaceOutside(charset, plain, referenceTo));
  }
  if (syntax === 'html' || output.method === 'html' || (!output.method && startsAsHtml(tokens, root))) {
    const doctype =
      doctypeOf(output, 'html') ??
      (/^5/.test(output['html-version'] ?? output.version ?? '') ? '<!DOCTYPE html>' : undefined);
    return writeHtml(text, {
      charset,
      doctype,
      asDeclared: true,
      scriptUrls: true,
      htmlSyntax: syntax === 'html',
    });
  }

  const doctype = root && output['doctype-system'] ? doctypeOf(output, root.name) : undefined;
  const body = tokens.slice(text.startsWith('<?xml ') ? 1 : 0);
  const parts = (output.indent === 'yes' ? indented(body) : body).map((token) => {
    const before = token === root && doctype ? `${doctype}\n` : '';
    const reference = (character: string): string =>
      token.kind === 'cdata' ? `]]>${referenceTo(character)}<![CDATA[` : referenceTo(character);
    return before + replaceOutside(charset, token.source, reference);
  });
  const ending = body.at(-1)?.kind === 'text' || !body.length ? '' : '\n';
  return encode(charset, declarationOf(output, charset) + parts.join('') + ending);
}

/** XSLT 1.0, section 16: the root is html in no namespace, with no text before it. */
function startsAsHtml(tokens: Token[], root: Token | undefined): boolean {
  if (root?.name.toLowerCase() !== 'html' || / xmlns="[^"]/.test(root.source)) return false;
  return tokens
    .slice(0, tokens.indexOf(root))
    .every((token) => !depthChange(token) && (token.kind !== 'text' || !token.source.trim()));
}

function declarationOf(output: OutputSettings, charset: string): string {
  if (/^(yes|true|1)$/.test(output['omit-xml-declaration'] ?? '')) return '';
  const standalone = /^(yes|no)$/.test(output.standalone ?? '')
    ? ` standalone="${output.standalone ?? ''}"`
    : '';
  return `<?xml version="${output.version === '1.1' ? '1.1' : '1.0'}" encoding="${charset}"${standalone}?>\n`;
}
