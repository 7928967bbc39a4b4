select customer_id, pages, len(pages) as page_count from {{ source('till', 'visits') }}
