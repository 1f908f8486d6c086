// Questions to the server. The token arrives after the # of the address, and stays with this tab.

if (location.hash) {
  sessionStorage.setItem("token", location.hash.slice(1));
  history.replaceState(null, "", location.pathname);
}
addEventListener("hashchange", () => location.reload());

/** Sends a recording or an object, and gives the answer. An error has the HTTP `status`. */
export async function ask(route, body = {}) {
  const isSound = body instanceof Blob;
  const response = await fetch(`/api/${route}`, {
    method: "POST",
    headers: {
      Authorization: `Bearer ${sessionStorage.getItem("token")}`,
      "Content-Type": isSound ? "application/octet-stream" : "application/json",
    },
    body: isSound ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error("The workbench does not answer. Is hybrid workbench still running?");
  });
  if (response.ok) return response.json();
  const { error } = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(error), { status: response.status });
}
