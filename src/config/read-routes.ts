// Reads the Route elements, and reports the mistakes in them.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, TrifoldError } from '../engine/errors.js';
import { parseVariableName, type Element, type Warn } from './element.js';
import { DEVICE_CLASSES, RESERVED_PARAMETERS, type Route, type Rule } from './model.js';
import { describeRedirectLoop } from './redirect-loops.js';
import { matchRoute, sendsFile } from './route-match.js';
import {
  listCaptures,
  isUrl,
  compileRoutePattern,
  listPlaceholders,
  listQueryNames,
  encodeMatchedPath,
  QUERY_VALUE,
  REQUEST_PATH,
  REQUEST_QUERY,
  listSamplePaths,
} from './route-patterns.js';

interface Written {
  element: Element;
  line?: number;
  rule: Rule;
  headers?: Route['headers'];
}

const REMOTE_MAX_AGE = 300;
/** A source's host or top folder must be literal, so that a visitor cannot choose it through a capture. */
const FIXED_HOST = /^(https?:)?\/\/[^/?#{}]+($|[/?#]|\{request\.path\})/i;
const LOCAL_SOURCE = /^(catalogs|data)(\/|\{request\.path\})/;
const REMOTE_QUERY = /^(https?:\/\/[^?#]*)\?([^#]*)/i;
const FILE_SETTINGS = ['path', 'source', 'for', 'profile', 'hide', 'maxAge', 'Header'];
const REDIRECT_SETTINGS = ['path', 'redirect', 'status', 'profile', 'Header'];

/** Messages never include a source's URL, because its query may contain an API key. */
export function toRoutes(written: Written[], file: string, warn: Warn): Route[] {
  const routes: Route[] = [];
  for (const one of written) {
    const { element, line } = one;
    const subject = `The route ${element.attributes.path ?? ''}`;
    let route: Route;
    try {
      route = toRoute(one, routes.length);
    } catch (error) {
      throw new TrifoldError({ code: 'bad-config', file, line, cause: `${subject} ${messageOf(error)}` });
    }
    for (const warning of listWarnings(route, element, routes, dirname(dirname(file))))
      warn(`${subject} ${warning}`, line);
    routes.push(route);
  }
  for (const route of routes) {
    const loop = findLoop(route, routes);
    if (loop) warn(`The route ${route.path} ${loop}`, route.line);
  }
  return routes;
}

function findLoop(route: Route, routes: Route[]): string | undefined {
  for (const path of route.redirect ? listSamplePaths(route.path) : [])
    for (const device of DEVICE_CLASSES) {
      const match = matchRoute(routes, encodeMatchedPath(path), device);
      const loop = match?.route === route && describeRedirectLoop(routes, match, device);
      if (loop) return loop;
    }
  return undefined;
}

function toRoute(
  { element: { attributes, children }, line, rule, headers }: Written,
  position: number,
): Route {
  const { path = '', source, query, redirect, status = '302', maxAge = REMOTE_MAX_AGE } = attributes;
  if (!path.startsWith('/') && !path.startsWith('{/')) throw new Error('must start with "/"');
  if (path.startsWith('/-/')) throw new Error("is under /-/, which is Trifold's own");
  let match: Route['match'];
  try {
    match = compileRoutePattern(path);
  } catch (error) {
    throw new Error(`is a bad pattern: ${messageOf(error).replace(/[:;] (visit|\/).*/s, '')}`, {
      cause: error,
    });
  }
  const parts = children
    .filter(({ name }) => name === 'Part')
    .map((part) => ({ name: part.attributes.name ?? '', source: part.attributes.source ?? '' }));
  if ([source, parts[0], redirect].filter(Boolean).length > 1)
    throw new Error('may have only one of source, Part and redirect');

  const sources = [source ?? [], parts.map((part) => part.source)].flat();
  const known = [...listCaptures(path), REQUEST_PATH];
  const params = Object.values(rule.parameters ?? {}).join(' ');
  const remoteQueries = sources.map((one) => REMOTE_QUERY.exec(one)?.[2]).join(' ');
  const elsewhere = [...sources.map((one) => one.replace(REMOTE_QUERY, '$1')), query, redirect].join(' ');
  const [misplaced] = listQueryNames(elsewhere);
  if (misplaced)
    throw new Error(
      `may have {${QUERY_VALUE}${misplaced}} only in a Param or in the query of a remote source`,
    );
  const [inSources, inParams] = [listQueryNames(remoteQueries), listQueryNames(params)];
  const queryNames = [...new Set([...inSources, ...inParams])];
  const used = [
    ...listPlaceholders(`${elsewhere} ${remoteQueries}`),
    ...listPlaceholders(params).filter((name) => name !== REQUEST_QUERY),
  ];
  for (const name of used)
    if (!known.includes(name) && !queryNames.some((one) => name === QUERY_VALUE + one))
      throw new Error(`has no capture {${name}}; it has {${known.join('}, {')}}`);
  if (listPlaceholders(rule.stylesheet).length)
    throw new Error('has a {name} in its stylesheet; a capture cannot choose the stylesheet');
  for (const one of sources) checkSource(one);
  const isAbsolute = redirect && /^([a-z][\w+.-]*:|\/\/)/i.test(redirect);
  if (isAbsolute && listPlaceholders(redirect).length && !FIXED_HOST.test(redirect))
    throw new Error('must spell out the host of its redirect; a capture cannot be part of a host');
  return {
    line,
    position,
    path,
    match,
    source,
    parts: parts.length ? parts : undefined,
    queryNames,
    // A Param may only echo a parameter such as "q" or "start", which must then go on working.
    takenNames: queryNames.filter(
      (name) =>
        !rule.params?.includes(name) && (inSources.includes(name) || !RESERVED_PARAMETERS.includes(name)),
    ),
    query,
    redirect,
    status: Number(status),
    rule,
    headers,
    maxAge: Number(maxAge),
  };
}

function checkSource(source: string): void {
  if (isUrl(source)) {
    if (!FIXED_HOST.test(source) || !URL.canParse(source.replace(/\{.*/s, '')))
      throw new Error('must spell out a valid host in its source');
  } else if (!parseVariableName(source) && (!LOCAL_SOURCE.test(source) || /(^|\/)\.|\\/.test(source)))
    throw new Error(
      'needs a source under catalogs/ or data/ with no dotfile, an http or https URL, or env:NAME',
    );
}

function* listWarnings(
  route: Route,
  { attributes, children }: Element,
  earlier: Route[],
  root: string,
): Generator<string> {
  const { rule, redirect } = route;
  const competing = earlier.filter((other) => !other.rule.profile || other.rule.profile === rule.profile);
  const shadowing = listSamplePaths(route.path).map((sample) =>
    competing.find((other) => other.match(sample)),
  );
  if (shadowing.every(Boolean))
    yield `can never be reached: ${shadowing[0]?.path ?? ''}, on line ${shadowing[0]?.line ?? 0}, comes before it`;

  const sources = [route.source ?? [], route.parts?.map(({ source }) => source) ?? []].flat();
  for (const variable of sources.flatMap((source) => parseVariableName(source) ?? []))
    if (!isUrl(process.env[variable] ?? ''))
      yield `cannot be read: the variable ${variable} holds no http or https URL`;
  const exists = (name: string): boolean =>
    name === 'trifold:view.xsl' || existsSync(join(root, 'stylesheets', name));
  if (rule.stylesheet && !exists(rule.stylesheet))
    for (const name of rule.stylesheet.split(/\s+/))
      if (!exists(name)) yield `names the stylesheet ${name}, which is missing`;

  const given = [...Object.keys(attributes), ...children.map(({ name }) => name)];
  if (redirect) {
    for (const name of given)
      if (!REDIRECT_SETTINGS.includes(name)) yield `has ${name}, which has no effect on a redirect`;
    return;
  }
  if (attributes.status) yield 'has status, which has no effect without a redirect';
  if (sendsFile(route)) {
    for (const name of given)
      if (![...FILE_SETTINGS, 'status'].includes(name))
        yield `has ${name}, which has no effect on a file that is sent as it is`;
  } else if (sources.length && rule.for === 'none')
    yield 'has for="none", which has no effect with a query, parts or several files: every client gets the page';
  else if (sources.length && rule.for)
    yield 'has for, which has no effect with a source: every client gets the page';
  if (attributes.maxAge && sources.every((source) => LOCAL_SOURCE.test(source)))
    yield 'has maxAge, which has no effect without a remote source';
}
