# The installers: see docs/install.md. Each is built on its own system and processor, because npm installs
# only that machine's DuckDB.
appId: tarn.workbench # electron/desktop/notifications.ts gives Windows the same id.
artifactName: ${productName}-${version}-${os}-${arch}.${ext}
publish: null

directories:
  output: release
  buildResources: resources

# The packages under `dependencies` are added to these.
files:
  - dist/**
  - pipelines/**
  - resources/icons/256x256.png
  - LICENSE
  - '!**/*.{map,d.ts,d.mts,d.cts}'
  - '!node_modules/@duckdb/*-musl/**'

# The system's loader cannot read an archive, and duckdb.node looks for DuckDB's library beside itself.
asarUnpack:
  - node_modules/@duckdb/node-bindings-*/**

# DuckDB comes prebuilt for Node-API, which Electron shares with Node.
npmRebuild: false

mac:
  target: dmg
  icon: resources/icon.icns
  category: public.app-category.developer-tools
  # Apple silicon runs nothing unsigned. This ad hoc signature needs no certificate, but under the hardened
  # runtime the app could not load its own libraries with it.
  identity: '-'
  hardenedRuntime: false

win:
  target: nsis
  icon: resources/icon.ico

nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true

linux:
  target: [AppImage, tar.gz]
  icon: resources/icons
  category: Development
  executableName: tarn-workbench
  syncDesktopName: true
