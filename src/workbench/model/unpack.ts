/** Reads the contents of a page, as html.ts packs them. */
import { InputError } from "../../wsl/note.ts";
import { type Contents, PAGE_VERSION } from "../contents.ts";

export async function unpack(packed: string): Promise<Contents> {
  const contents = await inflate(packed).catch(() => {
    throw new InputError("the page's contents are damaged; run unspool lift again");
  });
  if (contents.version === PAGE_VERSION) return contents;
  throw new InputError("the page was written by another version of Unspool; run unspool lift again");
}

async function inflate(packed: string): Promise<Contents> {
  const characters = atob(packed);
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index);
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"))).json();
}
