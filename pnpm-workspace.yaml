packages:
  - packages/*
  - apps/*
  - tooling/*

# Siblings are named with real ranges, so that a package also installs from a git URL.
linkWorkspacePackages: true
autoInstallPeers: false

# These ship prebuilt; no install script needs to run.
ignoredBuiltDependencies:
  - "@google/genai"
  - esbuild
  - protobufjs
