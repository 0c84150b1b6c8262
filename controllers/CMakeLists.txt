add_library(vpanel_controllers OBJECT
    hdg12864f.c l2f50.c lph88.c ls020.c ls020_init.c modules.c recognise.c s65.c sed1565.c)
vpanel_configure(vpanel_controllers)
