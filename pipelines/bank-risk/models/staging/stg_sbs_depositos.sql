-- The figures in use from report B-2344, and every warning about its files that still stands.
{{ checked(ref('hojas_sbs_depositos'), 'B-2344') }}
