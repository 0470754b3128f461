/** What the page asks of the browser: downloads, and storage that may have been turned off. */

export function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(`unspool ${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Gives whether it could be kept. */
export function remember(key: string, value: string): boolean {
  try {
    localStorage.setItem(`unspool ${key}`, value);
    return true;
  } catch {
    return false;
  }
}

/** Waits until what has been changed is on the screen. */
export const painted = (): Promise<void> => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
