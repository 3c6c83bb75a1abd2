"use strict";

offerLibrary("viewer", () => {
  const place = document.getElementById("viewer");
  const manifests = JSON.parse(place.dataset.manifests).map((manifestId) => ({ manifestId }));
  place.hidden = false;
  Mirador.viewer({
    id: "viewer",
    catalog: manifests,
    windows: manifests.slice(0, 1),
    window: { allowClose: manifests.length > 1, allowFullscreen: true, allowMaximize: false },
    workspaceControlPanel: { enabled: manifests.length > 1 },
  });
});
