/** The HTML of a page: a policy, its contents, and references to the code that all the pages of a folder share. */

export const SCRIPT_FILE = "workbench.js";
export const STYLE_FILE = "workbench.css";

/** Nothing may be fetched or sent. WSL runs by being compiled to JavaScript, and the editor makes its own styles. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "font-src data:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** `packed` is the contents as JSON, gzipped, in base 64: no text of the user's can end its element. */
export function pageHtml(title: string, packed: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title.replace(/[<&]/g, (mark) => `&#${mark.charCodeAt(0)};`)} · Unspool</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${STYLE_FILE}">
<script defer src="${SCRIPT_FILE}"></script>
</head>
<body>
<p class="waiting">This page needs JavaScript, and ${SCRIPT_FILE} and ${STYLE_FILE} in its folder.</p>
<script type="application/octet-stream" id="contents">${packed}</script>
</body>
</html>
`;
}

export const packedIn = (html: string): string | undefined => /id="contents">([^<]*)</.exec(html)?.[1];
