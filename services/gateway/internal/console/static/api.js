// The public REST API. Addresses are relative, so the console also works under a path prefix.
import { t } from './language.js';

export class ApiError extends Error {
  // `body` is a google.rpc.Status, or null if something other than the gateway answered.
  constructor(status, body) {
    super(body?.message || (status
      ? t(`The server answered with status ${status}.`, `Сервер ответил кодом ${status}.`)
      : t('The server cannot be reached. Check the connection and try again.', 'Сервер недоступен. Проверьте соединение и повторите.')));
    this.status = status;
    this.problems = (body?.details ?? []).filter((detail) => detail['@type']?.endsWith('.Problem'));
  }
}

export function address(path, query = {}) {
  const parameters = new URLSearchParams();
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) if (value || value === 0) parameters.append(name, value);
  }
  return parameters.size ? `${path}?${parameters}` : path;
}

function answer(path, status, text) {
  let body = null;
  try {
    body = JSON.parse(text || '{}');
  } catch {
    throw new ApiError(status, null);
  }
  if (status === 401 && path.startsWith('v1/')) dispatchEvent(new Event('signedout'));
  if (status < 200 || status > 299) throw new ApiError(status, body.error ?? body);
  return body;
}

export async function call(method, path, { body, headers } = {}) {
  let response, text;
  try {
    response = await fetch(path, { method, body: body && JSON.stringify(body), headers: { ...(body && { 'Content-Type': 'application/json' }), ...headers } });
    text = await response.text();
  } catch {
    throw new ApiError(0, null);
  }
  return answer(path, response.status, text);
}

export const get = (path, query) => call('GET', address(path, query));

export const post = (path, body) => call('POST', path, { body });

// Yields the messages of a streamed answer. Leaving the loop ends the call.
export async function* stream(path, body) {
  const response = await fetch(path, { method: 'POST', body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } })
    .catch(() => { throw new ApiError(0, null); });
  if (!response.ok) answer(path, response.status, await response.text());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  try {
    for (let rest = '', piece; !(piece = await reader.read()).done;) {
      const lines = (rest + piece.value).split('\n');
      rest = lines.pop();
      for (const line of lines.filter(Boolean)) {
        const { result, error } = JSON.parse(line);
        if (error) throw new ApiError(response.status, error);
        yield result;
      }
    }
  } finally {
    reader.cancel();
  }
}

// Sends a body of any size straight from the disk. `progress` gets the share sent, which fetch cannot report.
export async function upload(path, body, progress) {
  const request = new XMLHttpRequest();
  await new Promise((resolve) => {
    request.open('POST', path);
    if (body instanceof Blob) request.setRequestHeader('Content-Type', 'application/octet-stream');
    request.upload.onprogress = (event) => progress(event.loaded / event.total);
    request.onloadend = resolve;
    request.send(body);
  });
  return answer(path, request.status, request.responseText);
}

// Reads a small file into the API's File message.
export function fileMessage(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, content: reader.result.split(',')[1] ?? '' });
    reader.onerror = () => reject(new Error(t(`${file.name} cannot be read. Choose it again.`, `Не удалось прочитать ${file.name}. Выберите файл заново.`)));
    reader.readAsDataURL(file);
  });
}

export const fileMessages = (control) => Promise.all([...control.files].map(fileMessage));

export const fileBlob = (message) => new Blob([Uint8Array.from(atob(message.content), (letter) => letter.charCodeAt(0))]);

// Asks again until `going` is false of the answer or the page is left, and hands over each answer or failure.
export async function poll(path, signal, going, receive) {
  for (let pause = 200; ; pause = Math.min(pause * 1.5, 2000)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (signal.aborted) return;
    const [value, error] = await get(path).then((body) => [body], (cause) => [null, cause]);
    if (signal.aborted) return;
    receive(value, error);
    if (value && !going(value)) return;
  }
}
