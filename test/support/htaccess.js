// .htaccess files, by hand and generated.
import fc from 'fast-check';

const PASSWORD = 'AuthType Basic\nAuthName x\nAuthUserFile /dev/null\nRequire valid-user';
const denied = (section) => `<${section}>\nRequire all denied\n</${section.split(' ')[0]}>`;
const rewriting = (rules) => `RewriteEngine On\n${rules}`;

/** Apache refuses s/a.txt under each. A pair is the file of the web root, and that of s/. */
export const CLOSED = [
  'AuthType Basic\r\nREQUIRE \\\r\n valid-user',
  'Require all denied',
  'Require ip 10.0.0.0/8',
  'deny from ALL',
  'Order deny,allow\nDeny from all\nAllow from 10.0.0.1',
  'Order allow,deny',
  '<RequireAll>\nRequire all granted\nRequire user ann\n</RequireAll>',
  '<Limit GET POST>\nRequire valid-user\n</Limit>',
  ['Satisfy any\nOrder allow,deny\nAllow from all', 'Deny from all'],
  [`${PASSWORD}\nSatisfy any\nOrder deny,allow\nDeny from all`, 'Order allow,deny\nAllow from all'],
  [denied('If "true"'), 'Require all granted'],
  'Require all denied\n<FilesMatch "^[^.]++\\.png$">\nRequire all granted\n</FilesMatch>',
  denied('FilesMatch "^[[:alpha:]]+\\.txt$"'),
  denied('FilesMatch "\\.txt\\z"'),
  denied('FilesMatch "\\\\.txt$"'),
  'SetEnvIf X-Key secret ok\nOrder allow,deny\nAllow from all\nDeny from env=!ok',
  `${PASSWORD}\n<IfModule !mod_authz_core.c>\nOrder allow,deny\nAllow from all\nSatisfy any\n</IfModule>`,
  rewriting('RewriteRule ^s/ - [F]'),
  rewriting('RewriteCond %{HTTP_COOKIE} !member=yes\nRewriteRule \\.txt$ - [R=404,L]'),
  rewriting('RewriteCond %{REMOTE_ADDR} !^10\\.\nRewriteRule .* - [G]'),
  'Redirect 403 /s',
  'RedirectMatch gone \\.txt$',
  'AddHandler cgi-script .txt',
  rewriting('RewriteRule ^old$ new\n<Files a.txt>\nOptions -FollowSymLinks\n</Files>'),
  'Requir all granted',
  '<Files a.txt>\nRequire all granted',
];

/** These may close it on another server than the test's, or under another name. */
export const DOUBTFUL = [
  '<IfModule !mod_authz_core.c>\nDeny from all\n</IfModule>',
  `<If "%{HTTP_HOST} == 'shop'">\nRequire valid-user\n</If>`,
  rewriting('RewriteCond %{TIME_HOUR} >25\nRewriteRule . - [F]'),
];

/** Apache sends s/a.txt under each. */
export const OPEN = [
  '# Require valid-user\nRewriteEngine On',
  'Order allow,deny\nAllow from all\nDeny from 10.0.0.1 spam.example',
  'Deny from 10.0.0.1',
  '<RequireAll>\nRequire all granted\nRequire not ip 10.0.0.1\n</RequireAll>',
  '<LimitExcept GET HEAD>\nRequire valid-user\n</LimitExcept>',
  'Require valid-user\nAllow from all\nSatisfy any',
  denied('Files b.txt'),
  denied('FilesMatch "(^#.*#|\\.(bak|conf|sql|sw[op])|~)$"'),
  ['Require all denied', 'Require all granted'],
  [
    'Require all denied',
    '<IfModule mod_authz_core.c>\nRequire all granted\n</IfModule>\n<IfModule !mod_authz_core.c>\nRequire all granted\n</IfModule>',
  ],
  'SetEnvIfNoCase User-Agent (badbot|scraper) bot\nOrder allow,deny\nAllow from all\nDeny from env=bot',
  rewriting(
    'RewriteCond %{HTTP_USER_AGENT} ^badbot [NC,OR]\nRewriteCond %{HTTP_REFERER} spam\\.example\nRewriteRule .* - [F]',
  ),
  rewriting(
    'RewriteCond %{HTTP_REFERER} !^$\nRewriteCond %{HTTP_REFERER} !^https://own/\nRewriteRule \\.txt$ - [F]',
  ),
  rewriting('RewriteCond %{REQUEST_METHOD} ^(TRACE|TRACK)\nRewriteRule .* - [F]'),
  rewriting(
    'RewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule . /index.php [L]\nRewriteRule "(^|/)\\." - [F]',
  ),
  'Redirect 301 /old /new\nRedirect gone /s/a\nRedirectMatch 404 /\\.git',
  'AddDefaultCharset UTF-8\nAddType text/xsl .xsl\nErrorDocument 404 /404.html\nOptions -Indexes\nDirectoryIndex index.xml',
  '<IfModule mod_expires.c>\nExpiresActive On\nExpiresDefault "access plus 1 day"\n</IfModule>\n<FilesMatch "\\.txt\\z">\nHeader set X-A b\n</FilesMatch>',
];

export const FILES = ['a.txt', 'b.png', 's/a.txt', 's/B.TXT', 's/é 1.xml', 's/t/c.txt.bak'];

const oneOf = (...choices) =>
  fc.oneof(...choices.map((choice) => (typeof choice === 'string' ? fc.constant(choice) : choice)));
const spelled = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));

const pattern = fc.constantFrom(
  ...String.raw`. ^a \.txt$ \\.txt$ \.txt\z \Aa (?i)\.txt$ \.(?i:TXT)$ ^[[:alpha:]]+\. ^[^.]++\.png$ ^.\.txt$ ^..\s \d
    ^(?!a) ^s/ /s/ ^$ \.(png|xml)$ a{,2}\. [a-c]\. \Qa.\E ^\w\w?\b (?<!a)\.txt é ^\h*a \x61 []a]`.split(
    /\s+/,
  ),
);
const maybeNot = fc.constantFrom('', '!');
const subject = fc.constantFrom(
  ...'HTTP_USER_AGENT HTTP_REFERER REQUEST_URI REQUEST_METHOD QUERY_STRING HTTP_HOST HTTPS REQUEST_FILENAME THE_REQUEST'.split(
    ' ',
  ),
);
const wanted = oneOf(pattern, 'Mozilla', 'badbot', 'GET', 'off');
const expression = oneOf(
  'true',
  'false',
  "-R '10.0.0.0/8'",
  "! -R '10.0.0.0/8'",
  spelled('%{', subject, '} ', oneOf('=~', '!~'), ' m#', wanted, '#'),
  spelled('%{', subject, '} ', oneOf('==', '!='), oneOf(" ''", " 'GET'", " '/a.txt'")),
);
const condition = oneOf(expression, spelled(expression, oneOf(' && ', ' || '), expression));
const requirement = spelled(
  'Require ',
  oneOf(
    'all granted',
    'all granted',
    'all denied',
    'ip 10.1.1.1',
    'env ok',
    'method GET',
    'method POST',
    'valid-user',
    spelled('expr ', condition),
  ),
);
const ban = spelled('Require not ', oneOf('ip 10.1.1.1', 'env ok', 'method GET', 'all granted'));
const hostRule = oneOf(
  spelled('Order ', oneOf('allow,deny', 'deny,allow', 'mutual-failure')),
  spelled(oneOf('Allow', 'Deny'), ' from ', oneOf('all', 'all', '10.1.1.1', 'env=ok', 'env=!ok')),
  spelled('Satisfy ', oneOf('any', 'all')),
);
const rewriteCondition = spelled(
  'RewriteCond %{',
  subject,
  '} ',
  maybeNot,
  oneOf(wanted, '-f', '=GET'),
  oneOf('', ' [NC]', ' [OR]'),
  '\n',
);
const refusal = oneOf(
  spelled(
    'RewriteEngine On\n',
    fc.array(rewriteCondition, { maxLength: 2 }).map((all) => all.join('')),
    'RewriteRule ',
    maybeNot,
    pattern,
    ' - ',
    oneOf('[F]', '[G]', '[NC,F]', '[R=404]', '[L]', '[E=ok:1]', '[S=1]', '[C]'),
  ),
  spelled('Redirect ', oneOf('gone', '403'), ' ', oneOf('/s', '/s/', '/a', '/a.txt', '/')),
  spelled('RedirectMatch 404 ', pattern),
);
const other = oneOf(
  spelled(
    oneOf('SetEnvIf', 'SetEnvIfNoCase'),
    oneOf(' User-Agent ', ' Request_URI ', ' Referer ', ' Host '),
    wanted,
    oneOf(' ok', ' !ok'),
  ),
  PASSWORD,
  'Header set X-A b',
  'Options -FollowSymLinks',
  'RewriteOptions Inherit',
  'AuthMerging And',
  'AddHandler cgi-script .txt',
);
const section = (name, argument, body) =>
  spelled(
    `<${name}`,
    argument,
    '>\n',
    fc.array(body, { minLength: 1, maxLength: 3 }).map((all) => all.join('\n')),
    `\n</${name}>`,
  );

const { directive } = fc.letrec((tie) => ({
  directive: fc.oneof(
    { maxDepth: 2 },
    oneOf(requirement, hostRule, hostRule, refusal, other),
    oneOf(requirement, hostRule, hostRule, refusal, other),
    oneOf(
      section(
        'Files',
        oneOf(' a.txt', ' "*.txt"', ' ?.*', ' [ab].*', spelled(' ~ "', pattern, '"')),
        tie('directive'),
      ),
      section('FilesMatch', spelled(' "', pattern, '"'), tie('directive')),
      section(
        'IfModule',
        spelled(' ', maybeNot, oneOf('mod_authz_core.c', 'mod_rewrite.c', 'mod_ssl.c')),
        tie('directive'),
      ),
      section('If', spelled(' "', condition, '"'), tie('directive')),
      section('Limit', oneOf(' GET', ' POST', ' HEAD'), oneOf(requirement, hostRule, refusal)),
      section('LimitExcept', oneOf(' GET', ' POST'), oneOf(requirement, hostRule, refusal)),
      section(
        'RequireAll',
        '',
        oneOf(requirement, requirement, ban, section('RequireNone', '', requirement)),
      ),
      section('RequireAny', '', requirement),
    ),
  ),
}));

const file = fc.array(directive, { maxLength: 3 }).map((all) => all.join('\n'));

/** The files of the web root and of s/. */
export const htaccessFiles = fc.tuple(file, file);
