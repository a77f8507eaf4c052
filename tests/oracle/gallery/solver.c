/* The spoj protocol. With -DFORGETS_TO_CLEAR, one case leaves its marks on the next. */
#include <stdio.h>
#include <string.h>

int choice[300][300], rank[300][300], asked[300], husband[300];

int number(void) {
    int value;
    return scanf("%d", &value) == 1 ? value : 0;
}

int main(void) {
    for (int cases = number(); cases > 0; cases--) {
        int n = number();
        memset(asked, 0, sizeof asked);
#ifndef FORGETS_TO_CLEAR
        memset(husband, 0, sizeof husband);
#endif
        for (int i = 0; i < n; i++)
            for (int w = number(), k = 0; k < n; k++) rank[w][number()] = k;
        for (int i = 0; i < n; i++)
            for (int m = number(), k = 0; k < n; k++) choice[m][k] = number();
        for (int first = 1; first <= n; first++)
            for (int m = first; m != 0 && asked[m] < n;) {
                int w = choice[m][asked[m]++], rival = husband[w];
                if (rival == 0 || rank[w][m] < rank[w][rival]) husband[w] = m, m = rival;
            }
        for (int w = 1; w <= n; w++) printf("%d %d\n", husband[w], w);
    }
    return 0;
}
