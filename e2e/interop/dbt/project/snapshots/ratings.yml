snapshots:
  - name: rating_history
    relation: ref('stg_customers')
    config:
      unique_key: id
      strategy: check
      check_cols: [rating]
      updated_at: updated_at
