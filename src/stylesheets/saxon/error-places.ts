// Finds where a compile error is, for the attributes for which SaxonJS gives no line or a wrong one.
import type { Problem } from '../../engine/errors.js';
import { isYes } from './expressions.js';
import { parseDocument } from '../../engine/xml/document.js';
import { XML_LIMITS, type Files } from '../../engine/xml/input.js';
import { Tree } from '../../engine/xml/tree.js';
import {
  elementAt,
  instruction,
  isXsl,
  selfAndDescendants,
  XSL,
  xslValue,
  type Element,
} from '../../engine/xslt/elements.js';
import { findReportedModule } from './module-names.js';
import { LINE_COMMENT, writeModule } from './write-module.js';

export interface ModuleText {
  name: string;
  text: string;
}

type Place = Pick<Problem, 'file' | 'line'>;

/**
 * An attribute whose errors SaxonJS reports with no location. `expression` is its value, rewritten as an XPath
 * expression that raises the same error.
 */
interface Candidate extends Place {
  expression: string;
  element: Element;
}

/** Compiles one module, and returns its first error, or "" if it has none. */
type TryModule = (text: string) => Promise<string>;

const PLACE = /(?:on line (\d+) (?:in|of)|in (?:XPath|pattern) in) (\S+?):?\s/;
const QUOTED_EXPRESSION = /^.*? \{(.*)\}: /s;
const UNKNOWN_NAME = /(variable|prefix:?) '?(?:Q\{.*?\})?([^\s']+)/;
/** SaxonJS omits the line number for an error on line 1. */
const FIRST_PROBE_LINE = 2;
const NO_FILES: Files = {
  limits: { ...XML_LIMITS, maxDepth: 2048 },
  read: () => undefined,
  urlOf: (name) => name,
  nameOf: () => undefined,
};

export async function locateError(
  error: string,
  modules: ModuleText[],
  tryModule: TryModule,
): Promise<Place> {
  const [, written, reported] = PLACE.exec(error) ?? [];
  const names = modules.map(({ name }) => name);
  const file = findReportedModule(names, reported);
  if (reported === undefined) {
    const candidate = await findCandidate(error, modules.flatMap(listCandidates), tryModule);
    return { file: candidate?.file ?? file, line: candidate?.line };
  }
  const line = Number(LINE_COMMENT.exec(error)?.[1] ?? written) || undefined;
  const quoted = QUOTED_EXPRESSION.exec(error)?.[1];
  const module = modules.find(({ name }) => name === file);
  if (!quoted || !module) return { file, line };
  // When SaxonJS reports a wrong line, it is an earlier one, such as that of an xsl:sort's parent. So search forward
  // from it for the expression that the error quotes.
  const wanted = withoutSpace(quoted);
  const holders = listElements(module).filter((element) => element.line >= (line ?? 0));
  const holder = holders.find(({ attributes, children }) =>
    [...Object.values(attributes), ...children].some(
      (text) =>
        typeof text === 'string' &&
        (withoutSpace(text) === wanted || withoutSpace(text).includes(`{${wanted}}`)),
    ),
  );
  return { file, line: holder?.line ?? line };
}

async function findCandidate(
  error: string,
  candidates: Candidate[],
  tryModule: TryModule,
): Promise<Candidate | undefined> {
  const [, kind, name] = UNKNOWN_NAME.exec(error) ?? [];
  if (kind === 'variable')
    return candidates.find(({ expression }) =>
      expression.match(/\$[^\s$()[\],=!<>+*|/{}]+/g)?.some((used) => used.replace(/^\$(.*:)?/, '') === name),
    );
  if (name !== undefined)
    return candidates.find(
      ({ expression, element }) => !element.namespaces[name] && expression.includes(`${name}:`),
    );
  if (!candidates.length || !/XPST00(03|17|51)/.test(error)) return undefined;
  // SaxonJS does report a line for the same error in a select attribute. So compile a test stylesheet that has each
  // candidate in a select attribute, one on each line.
  const probes = candidates.map(({ expression, element: { namespaces } }, n) => {
    const declarations: Element['attributes'] = {};
    for (const prefix of expression.match(/[\p{L}_][\p{L}\d._-]*(?=:)/gu) ?? [])
      declarations[`xmlns:${prefix}`] = namespaces[prefix];
    const select = expression.replace(/\$[\p{L}\d._:-]+/gu, '$$any');
    return { ...instruction('sequence', { ...declarations, select }), line: FIRST_PROBE_LINE + n };
  });
  const template = instruction('template', { match: '/' }, [
    instruction('param', { name: 'any' }),
    ...probes,
  ]);
  const found = await tryModule(writeModule(instruction('stylesheet', { version: '3.0' }, [template])));
  return /XPST/.test(found) ? candidates[Number(PLACE.exec(found)?.[1]) - FIRST_PROBE_LINE] : undefined;
}

function listCandidates(module: ModuleText): Candidate[] {
  return listElements(module).flatMap((element) => {
    const { as: type, select, static: isStatic = '', errors } = element.attributes;
    const expressions = [xslValue(element, 'use-when')];
    if (element.uri === XSL) {
      if (type !== undefined) expressions.push(`. instance of ${type}`);
      if (isYes(isStatic)) expressions.push(select);
      if (isXsl(element, 'catch')) expressions.push(errors?.trim().split(/\s+/).join(' | '));
      for (const [name, value = ''] of Object.entries(element.attributes))
        if (name.startsWith('_')) expressions.push(...(value.match(/(?<=\{)[^{}]+(?=\})/g) ?? []));
    }
    return expressions.flatMap((expression) =>
      expression === undefined ? [] : { file: module.name, line: element.line, expression, element },
    );
  });
}

function listElements({ name, text }: ModuleText): Element[] {
  // `writeModule` makes each start tag end on its original line, but our parser records the line where a tag starts. So
  // move the padding newlines in front of the tag.
  const bytes = Buffer.from(text.replace(/(<[^<\n]*)(\n+)>/g, '$2$1>'));
  const input = { name, bytes, files: NO_FILES, code: 'bad-stylesheet' as const };
  const tree = new Tree(parseDocument(input, { withPlaces: true }).tree);
  return selfAndDescendants(elementAt(tree, tree.root()));
}

export function withoutSpace(text: string): string {
  return text.replace(/\s+/g, '');
}
