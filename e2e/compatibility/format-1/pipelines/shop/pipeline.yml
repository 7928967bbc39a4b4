params:
  rate: { default: 2 }

sources:
  sales:
    files: { format: csv }
