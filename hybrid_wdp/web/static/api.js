// Talking to the server. A link carries its token after the #, which browsers never send.

const OWNER_KEY = "hybrid-wdp owner";
const SILENCE_MS = 12000;
const RETRY_MS = 1000;
let token = "";

/** A refusal, or with status 0 a lost connection. `answer` is the server's JSON. */
export class ApiError extends Error {
  constructor(status, answer) {
    super(answer.error);
    Object.assign(this, { status, answer });
  }
}

const tokenInLink = () => new URLSearchParams(location.hash.slice(1)).get("token");
addEventListener("hashchange", () => tokenInLink() && location.reload());

/** For the owner's pages. The token leaves the address bar, where the room could read it. */
export function actAsOwner() {
  if (tokenInLink()) {
    localStorage.setItem(OWNER_KEY, tokenInLink());
    history.replaceState(null, "", location.pathname + location.search);
  }
  token = localStorage.getItem(OWNER_KEY) ?? "";
}

/** For boards and bidders. The token stays in the link, so that a bookmark works. */
export function actAsGuest() {
  token = tokenInLink() ?? "";
}

/** A number with more digits than a float holds becomes text. */
function parse(json) {
  const exact = (item) => (item[0] !== '"' && item.length > 15 ? `"${item}"` : item);
  return JSON.parse(json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, exact));
}

const lost = () => new ApiError(0, { error: "the server cannot be reached" });

async function send(method, path, body, signal) {
  const headers = { Authorization: `Bearer ${encodeURIComponent(token)}` };
  if (body !== undefined && !(body instanceof Blob)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await fetch(path, { method, headers, body, signal }).catch(() => null);
  if (response?.ok) return response;
  const answer = await response
    ?.text()
    .then(parse)
    .catch(() => null);
  throw answer?.error ? new ApiError(response.status, answer) : lost();
}

/** The JSON answer to a request, whose body is an object or a file. */
export async function call(method, path, body, signal) {
  const response = await send(method, path, body, signal);
  return parse(await response.text().catch(() => Promise.reject(lost())));
}

/** Save an answer as a file. A plain link could not carry the token. */
export async function download(path, name) {
  save(await (await send("GET", path)).blob(), name);
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * Follow server-sent events, each of which holds the whole state, through lost connections.
 * `onTrouble` gets each ApiError. A hidden tab lets go of its stream, because a browser opens
 * only six connections to one server. Returns a function that stops following.
 */
export function follow(path, onState, onTrouble) {
  let current;
  async function connect() {
    current?.abort();
    if (document.hidden) return;
    current = new AbortController();
    const { signal } = current;
    const error = await read(path, onState, signal).catch((error) => error);
    if (signal.aborted) return;
    onTrouble(error instanceof ApiError ? error : lost());
    if ([401, 403, 404].includes(error?.status)) return stop();
    setTimeout(() => signal.aborted || connect(), RETRY_MS * (0.5 + Math.random()));
  }
  function stop() {
    current?.abort();
    document.removeEventListener("visibilitychange", connect);
  }
  document.addEventListener("visibilitychange", connect);
  connect();
  return stop;
}

/** The server is never silent for long, so silence means that the connection is dead. */
async function read(path, onState, signal) {
  const connection = new AbortController();
  const hangUp = () => connection.abort();
  signal.addEventListener("abort", hangUp);
  let watchdog = setTimeout(hangUp, SILENCE_MS);
  try {
    const reader = (await send("GET", path, undefined, connection.signal)).body.getReader();
    const decoder = new TextDecoder();
    let text = "";
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      clearTimeout(watchdog);
      watchdog = setTimeout(hangUp, SILENCE_MS);
      const lines = (text + decoder.decode(part.value, { stream: true })).split("\n");
      text = lines.pop();
      const newest = lines.filter((line) => line.startsWith("data: ")).pop();
      try {
        if (newest) onState(parse(newest.slice("data: ".length)));
      } catch (error) {
        reportError(error);
      }
    }
  } finally {
    clearTimeout(watchdog);
    hangUp();
  }
}
