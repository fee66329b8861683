apiVersion: 1
providers:
  - {name: Lithogen, type: file, options: {path: /etc/lithogen}}
